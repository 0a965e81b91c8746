// A van's plan as it would be with the outbox's reports, which the service does not show yet.

/** Whether a visit is of the leg that a report names or, if it names no leg, of its action. */
const concerns = (report) => (visit) =>
  report.request
    ? visit.request === report.request && visit.leg === report.leg
    : visit.action === report.action;

/** The visits that a report will change, in a form that can be stored. */
export function visitsChangedBy(report, visits) {
  if (report.type === "delayed") return [];
  return visits.filter(concerns(report)).map((visit) => {
    // When to leave for the visit after it changes too.
    const { action, request, leg, leave_at } = visits[visits.indexOf(visit) + 1] ?? {};
    return { ...visit, booking: undefined, next: { action, request, leg, leave_at } };
  });
}

/** { visits, brokenDown } after the outbox's `entries`. `bookings` are the day's, by id. */
export function withReports(van, entries, bookings) {
  const visits = van.visits.map((visit) => ({ ...visit }));
  let { brokenDown } = van;
  for (const { report, undoes } of entries) {
    const { type } = undoes?.report ?? report;
    if (type === "broke_down") brokenDown = !undoes;
    else if (type === "resumed") brokenDown = Boolean(undoes);
    else if (undoes) putBack(visits, undoes, bookings);
    else if (type === "undelivered") turnBack(visits, report);
    else if (type === "departed" || type === "served") markVisit(visits, report);
    else if (type === "no_show")
      for (const visit of visits.filter(concerns(report))) visit.progress = { state: "no_show" };
  }
  return { visits, brokenDown };
}

function markVisit(visits, report) {
  // A break or a standby has no name, so it is the next one from the last visit reported.
  const from = report.request ? 0 : visits.findLastIndex((visit) => visit.reported);
  const visit = visits
    .slice(Math.max(0, from))
    .filter(concerns(report))
    .filter(({ action }) => action === report.action)
    .find(({ action, reported }) => (action === "standby" ? !reported : reported !== "served"));
  if (visit) visit.reported = report.type;
}

/** Only the service can plan the way back. Until it has, the return comes last and has no time. */
function turnBack(visits, report) {
  const dropoff = visits.filter(concerns(report)).find(({ purpose }) => purpose === "dropoff");
  if (!dropoff?.booking) return;
  const { action, request, leg, booking } = dropoff;
  const [stop, progress] = [booking.request.legs[leg].from, { state: "undelivered" }];
  visits.push({ action, request, leg, booking, stop, progress, purpose: "return" });
  Object.assign(dropoff, { action: "skipped", purpose: "nobodyHome", reported: "served" });
}

/** Puts the visits from before a report in the places of those that the plan has now. */
function putBack(visits, { report, before }, bookings) {
  if (!before.length) return;
  const current = visits.filter(concerns(report));
  for (const extra of current.slice(before.length)) visits.splice(visits.indexOf(extra), 1);
  let place = -1;
  before.forEach((stored, i) => {
    const visit = { ...stored, booking: bookings.get(stored.request) };
    const later = visits.findIndex((one, at) => at > place && one.moment > visit.moment);
    place = current[i] ? visits.indexOf(current[i]) : later < 0 ? visits.length : later;
    visits.splice(place, current[i] ? 1 : 0, visit);
  });
  for (const { next } of before.filter((stored) => stored.next?.request)) {
    const follower = visits.filter(concerns(next)).find(({ action }) => action === next.action);
    if (follower) follower.leave_at = next.leave_at;
  }
}
