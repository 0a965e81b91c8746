// Moving a map by mouse, touch and keyboard. Everything here is in pixels within the element.

const DRAG_PX = 5;
const KEY_STEP_PX = 60;
const FINE_STEP_PX = 6;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
export const ZOOM_STEP = 1.6;

/** `map` has pan([dx, dy]), zoom(times, about?), reset() and press(at?). */
export function followGestures(element, map) {
  const within = ({ clientX, clientY }) => {
    const { left, top } = element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  followPointers(element, map, within);
  const onwheel = (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    map.zoom(2 ** Math.max(-1, Math.min(1, -pixels / 250)), within(event));
  };
  element.addEventListener("wheel", onwheel, { passive: false });
  element.addEventListener("keydown", (event) => {
    const action = actionOf(event, map);
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

function actionOf({ key, shiftKey }, map) {
  const step = shiftKey ? FINE_STEP_PX : KEY_STEP_PX;
  if (key in ARROWS) return () => map.pan(ARROWS[key].map((sign) => sign * step));
  if (key === "+" || key === "=") return () => map.zoom(ZOOM_STEP);
  if (key === "-") return () => map.zoom(1 / ZOOM_STEP);
  if (key === "0" || key === "Home") return () => map.reset();
  if (key === "Enter") return () => map.press();
}

/** One pointer drags, two pinch, and one that lifts where it came down presses. */
function followPointers(element, map, within) {
  const pointers = new Map();
  let pressing = false;
  const grip = () => {
    const [a, b = a] = pointers.values();
    const middle = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
    return { middle, span: Math.hypot(a[0] - b[0], a[1] - b[1]) };
  };
  element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    pointers.set(event.pointerId, within(event));
    pressing = pointers.size === 1;
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    const [was, at] = [pointers.get(event.pointerId), within(event)];
    if (!was || (pressing && Math.hypot(at[0] - was[0], at[1] - was[1]) < DRAG_PX)) return;
    pressing = false;
    const before = grip();
    pointers.set(event.pointerId, at);
    const { middle, span } = grip();
    map.pan([middle[0] - before.middle[0], middle[1] - before.middle[1]]);
    if (span && before.span) map.zoom(span / before.span, middle);
  });
  element.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && pressing) map.press(within(event));
  });
  element.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
}
