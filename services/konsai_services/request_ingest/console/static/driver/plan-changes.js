// What has changed in a van's plan since its driver last said that they had seen it.

import { keep, kept } from "../core/api.js";

/** The van's legs and breaks by key, in a form that can be stored. */
function jobsOf({ visits }) {
  const jobs = {};
  let breaks = 0;
  for (const { action, request, leg, booking, stop, moment, reported } of visits) {
    if (action === "standby" || action === "skipped" || (request && !booking)) continue;
    const key = request ? `${leg}:${request}` : `break:${breaks++}`;
    const asked = booking?.request.legs[leg];
    jobs[key] ??= {
      request,
      name: booking?.name,
      stops: booking ? [asked.from, asked.to] : [stop],
      asked: JSON.stringify([asked?.pickup, asked?.dropoff]),
      details: JSON.stringify([booking?.load, booking?.request.party, booking?.note]),
      moments: {},
      made: [],
    };
    jobs[key].moments[action] = moment;
    if (reported === "served") jobs[key].made.push(action);
  }
  return jobs;
}

const firstMoment = (job) => Math.min(...Object.values(job.moments));

function changeOf(was, now) {
  if (!was) return { kind: "added", job: now, moment: firstMoment(now) };
  if (!now) return { kind: "removed", job: was, moment: firstMoment(was) };
  const about = { job: now, moment: firstMoment(now) };
  if (String(was.stops) !== String(now.stops)) return { ...about, kind: "rerouted" };
  const shifts = Object.entries(now.moments)
    .map(([action, to]) => ({ action, from: was.moments[action] ?? to, to }))
    .filter(({ action, from, to }) => from !== to && !now.made.includes(action));
  const amended = was.details !== now.details;
  if (shifts.length) return { ...about, kind: "moved", shifts, amended };
  return amended ? { ...about, kind: "amended", amended } : null;
}

/** Kept on the phone, so that a notice outlasts a reload. */
export class PlanChanges {
  #slot;
  #about;
  #state;

  constructor(vanId) {
    this.#slot = `plan.${vanId}`;
  }

  /**
   * Takes in the newest plan, and gives its changes in order of time. `about` names the area and
   * date. The driver needs no telling of what they did themselves: `reported` are the requests of
   * their latest reports, and `setsThePace` says that times are moving because of them.
   */
  compare(about, van, { reported, setsThePace }) {
    const latest = jobsOf(van);
    if (about !== this.#about) this.#state = kept(this.#slot, about);
    const { told, latest: previous } = this.#state ?? { told: structuredClone(latest), latest };
    for (const key of Object.keys({ ...previous, ...latest })) {
      const [was, now] = [previous[key], latest[key]];
      if (!was !== !now && reported.includes((was ?? now).request)) {
        if (now) told[key] = structuredClone(now);
        else delete told[key];
      } else if (setsThePace && told[key] && was && was.asked === now?.asked) {
        for (const action of Object.keys(told[key].moments))
          told[key].moments[action] += now.moments[action] - was.moments[action] || 0;
      }
    }
    this.#save(about, { told, latest });
    return Object.keys({ ...told, ...latest })
      .map((key) => changeOf(told[key], latest[key]))
      .filter(Boolean)
      .sort((a, b) => a.moment - b.moment);
  }

  acknowledge() {
    const { latest } = this.#state;
    this.#save(this.#about, { told: structuredClone(latest), latest });
  }

  #save(about, state) {
    this.#about = about;
    this.#state = keep(this.#slot, about, state);
  }
}
