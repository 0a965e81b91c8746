// An answer of the service that a view shows, and asks for again as things change.

import { explain } from "../core/api.js";
import { released } from "../core/dom.js";

/**
 * `ask(about)` resolves to the value. `about` is text, such as a date; a value is never given out
 * for another. `redraw` is called when a value or a fault has come.
 */
export function fetched(ask, redraw) {
  let [wanted, held, asking, again] = [null, {}, false, false];

  async function refresh(about = wanted) {
    [wanted, again] = [about, true];
    if (asking) return;
    asking = true;
    try {
      while (again) {
        again = false;
        const asked = wanted;
        const before = held.about === asked ? held.value : undefined;
        const answer = await ask(asked).then(
          (value) => ({ about: asked, value }),
          (error) => ({ about: asked, value: before, fault: explain(error) }),
        );
        if (JSON.stringify(answer) === JSON.stringify(held)) continue;
        await released();
        held = answer;
        redraw();
      }
    } finally {
      asking = false;
    }
  }

  return { refresh, of: (about) => (held.about === about ? held : {}) };
}
