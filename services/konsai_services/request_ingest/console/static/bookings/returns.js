// The two things that a rider rings about a return: they are ready early, or will be late.

import { unconnected } from "../buses/trips.js";
import { MINUTE } from "../core/times.js";
import { iso, leewayOf } from "../office/draft.js";

export const PUT_OFF_MINUTES = 30;
const WAITS_MINUTES = [15, 30, 60, 120];

/** A rider who is fetched at another time is not on the trip that was to be met. */
function withLastLeg(request, change) {
  const last = request.legs.at(-1);
  const leg = last.connects?.at === "pickup" ? unconnected(last) : last;
  return { ...request, legs: request.legs.with(-1, { ...leg, ...change }) };
}

const window = (start, minutes) => ({
  earliest: iso(start),
  latest: iso(start + minutes * MINUTE),
});
const wholeMinute = (moment) => Math.ceil(moment / MINUTE) * MINUTE;

/**
 * The changes to try in turn, the shortest wait first: in one wide window the planner would choose
 * what drives least. None after the first may fetch the rider later than they were `promised`.
 */
export function readyNow(request, promised, now) {
  const start = wholeMinute(now);
  const limit = Date.parse(promised.latest);
  const longest = limit > start ? (limit - start) / MINUTE : Infinity;
  const waits = new Set(
    WAITS_MINUTES.map((wait, i) =>
      i ? Math.min(wait, Math.max(longest, WAITS_MINUTES[0])) : wait,
    ),
  );
  const { latest } = request.legs.at(-1).dropoff ?? {};
  return [...waits].map((wait) =>
    withLastLeg(request, {
      pickup: window(start, wait),
      dropoff: latest && { latest },
      min_stay_s: 0,
    }),
  );
}

/** The return half an hour after the time that the rider was told, or after now if that is past. */
export function putOff(request, promised, now) {
  const leg = request.legs.at(-1);
  const start = wholeMinute(Math.max(Date.parse(promised.earliest), now ?? 0));
  const width = leewayOf([leg]) ?? leewayOf([{ pickup: promised }]);
  return withLastLeg(request, { pickup: window(start + PUT_OFF_MINUTES * MINUTE, width) });
}
