// What a booking's and a van's dialogs show.

import { h, table } from "../core/dom.js";
import { amountsText, signed } from "../core/format.js";
import { hasText, t } from "../core/language.js";
import { loadsOf } from "./day.js";
import { badge, kindMark, lateBadges, stateBadge, stateBadges } from "./marks.js";

export const reasonText = ({ reason, message }) =>
  hasText(`reason.${reason}`) ? t(`reason.${reason}`) : message;

export function bookingDetails(booking) {
  const { request, decision, fare, area } = booking;
  const facts = [
    [t("state"), stateBadges(booking)],
    [t("reason"), decision.reason && reasonText(decision)],
    [t("request"), booking.id],
    [t("kind"), [kindMark(booking.kind), `${t(`kind.${booking.kind}`)} (${booking.loadText})`]],
    [t("contact"), request.contact],
    [t("note"), request.note],
    [t("van"), booking.vanText],
    [t("quote"), Number.isFinite(decision.quote) && area.money.text(decision.quote)],
    [t("fare"), fare && area.money.text(fare.fare)],
    [t("signal"), fare && `${signed(fare.signal)} m`],
  ];
  const fact = ([label, value]) => value && [h("dt", null, label), h("dd", null, value)];
  return [h("dl.facts", null, facts.map(fact)), legsTable(booking)];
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
      returned && h("small", null, returned),
    ];
  };
  const progress = (leg) => [stateBadge(leg.state), lateBadges(leg)];
  const columns = [
    { title: t("action.pickup"), cell: ([i, leg]) => end(leg, i, "pickup", leg.from) },
    { title: t("action.dropoff"), cell: ([i, leg]) => end(leg, i, "dropoff", leg.to) },
    booking.legs.length && { title: t("state"), cell: ([i]) => progress(booking.legs[i]) },
  ];
  return table(t("legs"), columns.filter(Boolean), [...booking.request.legs.entries()]);
}

export function timetable(day, van) {
  if (!van.visits.length) return h("p.empty", null, t("timetable.empty"));
  const loads = loadsOf(van);
  const columns = [
    { title: t("time"), cell: ([, visit]) => day.area.time.clock(visit.moment) },
    { title: t("stop"), cell: ([, visit]) => day.area.stops.name(visit.stop) },
    {
      title: t("action"),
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
  return table(t("timetable.of", { van: van.id }), columns, [...van.visits.entries()]);
}
