// Marks the offered times at which a van is going that way already.

import { kilometres } from "../core/format.js";
import { t } from "../core/language.js";

// Of what a ride by itself adds.
const POOLS_WELL = 2 / 3;

/** Gives a test of whether one of these offers pools well. */
export function poolingAmong(offers) {
  // That is the upper quartile. The dearest few may cost more, by forcing a detour on others.
  const added = offers.map(({ extra_m }) => extra_m ?? 0).sort((a, b) => b - a);
  const alone = added[Math.floor(added.length / 4)];
  return ({ extra_m }) => alone > 0 && extra_m <= alone * POOLS_WELL;
}

/** The attributes of an offer's button. */
export function offerMarks(offer, pools) {
  const title = Number.isFinite(offer.extra_m)
    ? t(pools(offer) ? "pool.adds" : "pool.drives", { km: kilometres(Math.max(0, offer.extra_m)) })
    : null;
  return { class: ["chip", pools(offer) && "pools"], title };
}

/** The cheapest moment of each run of times that pool well, which thinning must not hide. */
export function bestToPool(moments, offerAt, pools, most) {
  const runs = [];
  for (const [i, moment] of moments.entries()) {
    if (!pools(offerAt(moment))) continue;
    if (!i || !pools(offerAt(moments[i - 1]))) runs.push([]);
    runs.at(-1).push(moment);
  }
  const cheaper = (a, b) => offerAt(a).extra_m - offerAt(b).extra_m;
  return runs
    .map((run) => run.sort(cheaper)[0])
    .sort(cheaper)
    .slice(0, most);
}
