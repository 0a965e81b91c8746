// What a booking's and a van's dialogs show.

import { legConnectionText, nextTripText } from "../buses/trips.js";
import { h, stacking, table } from "../core/dom.js";
import { amountsText, minutes, partyText, signed } from "../core/format.js";
import { hasText, t } from "../core/language.js";
import { loadsOf } from "./day.js";
import {
  badge,
  kindMark,
  lateBadges,
  legName,
  squeezedBadge,
  stateBadge,
  stateBadges,
} from "./marks.js";

/** Why a request of so many legs was refused: the cause where it is known, and the leg. */
export function reasonText({ reason, cause, leg, message }, legs = leg + 1) {
  const key = [`cause.${cause}`, `reason.${reason}`].find(hasText);
  const why = key ? t(key) : message;
  return legs > 1 && Number.isInteger(leg)
    ? t("reason.ofLeg", { leg: legName(leg, legs), why })
    : why;
}

export function bookingDetails(booking) {
  const { request, decision, fare, area } = booking;
  const facts = [
    [t("state"), stateBadges(booking)],
    [t("reason"), decision.reason && reasonText(decision, request.legs.length)],
    [t("request"), booking.id],
    [t("kind"), [kindMark(booking.kind), `${t(`kind.${booking.kind}`)} (${booking.loadText})`]],
    [t("party"), request.party && partyText(request.party)],
    [t("contact"), request.contact],
    [t("note"), request.note],
    [t("van"), booking.vanText && [booking.vanText, " ", request.vehicle && pinBadge()]],
    [t("stay"), stayText(booking)],
    [t("quote"), Number.isFinite(decision.quote) && area.money.text(decision.quote)],
    [t("fare"), fare && area.money.text(fare.fare)],
    [t("signal"), fare && `${signed(fare.signal)} m`],
  ];
  const fact = ([label, value]) => value && [h("dt", null, label), h("dd", null, value)];
  return [h("dl.facts.of-booking", null, facts.map(fact)), legsTable(booking)];
}

export const pinBadge = () => badge("pinned", t("pinned"));

/** How long the rider has before their last leg, as now planned, and the least that they asked. */
function stayText(booking) {
  const last = booking.request.legs.length - 1;
  const [arrival, pickup] = [booking.visit(last - 1, "dropoff"), booking.visit(last, "pickup")];
  if (!arrival || !pickup) return null;
  const [before, leg] = booking.request.legs.slice(-2);
  const stay = minutes(
    Math.max(0, (pickup.moment - arrival.moment) / 1000 - (before.alight_s ?? 0)),
  );
  return leg.min_stay_s ? t("stay.atLeast", { stay, least: minutes(leg.min_stay_s) }) : stay;
}

function legsTable(booking) {
  const { time, stops } = booking.area;
  const window = ({ earliest, latest }) => {
    if (earliest && latest) return time.span(earliest, latest);
    return earliest
      ? t("window.from", { time: time.clock(earliest) })
      : latest && t("window.by", { time: time.clock(latest) });
  };
  const end = (leg, i, action, stop) => {
    const made = booking.visit(i, action);
    const back = made?.purpose === "return" && made;
    const visit = back
      ? booking.visits.find((one) => one.leg === i && one.purpose === "nobodyHome")
      : made;
    const promised = action === "pickup" && booking.decision.promised?.[i];
    const limit = window(promised || leg[action] || {});
    const note = limit && h("small", null, t(promised ? "promised" : "asked", { window: limit }));
    const returned = back && t("returnAt", { time: time.clock(back.moment) });
    return [
      visit && h("b", null, `${time.clock(visit.moment)} `),
      stops.name(stop),
      note,
      leg.connects?.at === action && h("small", null, legConnectionText(booking.area, leg)),
      returned && h("small", null, returned),
    ];
  };
  const progress = (leg) => [
    stateBadge(leg.state),
    lateBadges(leg),
    leg.squeezed && squeezedBadge(),
    leg.missed_connection?.next_trip &&
      h("small", null, nextTripText(booking.area, leg.missed_connection)),
  ];
  const columns = [
    { title: t("action.pickup"), cell: ([i, leg]) => end(leg, i, "pickup", leg.from) },
    { title: t("action.dropoff"), cell: ([i, leg]) => end(leg, i, "dropoff", leg.to) },
    booking.legs.length && { title: t("state"), cell: ([i]) => progress(booking.legs[i]) },
  ];
  return table(t("legs"), columns.filter(Boolean), [...booking.request.legs.entries()]);
}

export function timetable(day, van) {
  if (!van.visits.length) return h("p.empty", null, t("timetable.empty"));
  const { time } = day.area;
  const loads = loadsOf(van);
  const columns = [
    {
      title: t("time"),
      cell: ([, { moment, leave_at }]) => [
        time.clock(moment),
        Date.parse(leave_at) < moment &&
          h("small.unbroken", null, t("leaveAt", { time: time.clock(leave_at) })),
      ],
    },
    { title: t("stop"), cell: ([, visit]) => day.area.stops.name(visit.stop) },
    {
      title: t("visit.what"),
      cell: ([, { purpose, reported, progress }]) => [
        t(`action.${purpose}`),
        " ",
        reported && badge("done", t(`reported.${reported}`)),
        purpose === "dropoff" && progress.missed_deadline && lateBadges(progress),
      ],
    },
    {
      title: t("request"),
      cell: ([, { booking }]) => booking && [kindMark(booking.kind), booking.name],
    },
    { title: t("legend.load"), cell: ([i]) => amountsText(Object.fromEntries(loads[i].amounts)) },
  ];
  return stacking(table(t("timetable.of", { van: van.name }), columns, [...van.visits.entries()]));
}
