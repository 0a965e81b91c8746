// A day as rows for a spreadsheet: one for every request, whatever became of it.

import { t } from "../core/language.js";

/** What the driver collected beyond the fare. Only a published fare is collected in advance. */
export const refundOf = ({ fare }) =>
  fare?.list_price === undefined ? undefined : fare.list_price - fare.fare;

export function csvRows({ area, date, bookings, accounts }) {
  const badly = new Set(accounts?.pools_badly);
  const major = (minor) => (minor === undefined ? null : area.money.major(minor));
  const amount = (name) => (booking) => major(booking.fare?.[name]);
  const yesIf = (is) => (booking) => (is(booking) ? t("fares.yes") : "");
  const columns = [
    [t("date"), () => date],
    [t("time"), (booking) => area.time.clock(booking.moment)],
    [t("request"), (booking) => booking.id],
    [t("kind"), (booking) => t(`kind.${booking.kind}`)],
    [t("contact"), (booking) => booking.request.contact],
    [t("book.from"), (booking) => area.stops.name(booking.request.legs[0].from)],
    [t("book.to"), (booking) => area.stops.name(booking.request.legs[0].to)],
    [t("legs"), (booking) => booking.request.legs.length],
    [t("van"), (booking) => booking.vanText],
    [t("state"), (booking) => t(`state.${booking.state}`)],
    [t("fares.currency"), () => area.outline.tariff.currency],
    [t("fares.alone"), amount("alone")],
    [t("fares.share"), amount("share")],
    [t("fares.error"), amount("error")],
    [t("fares.method"), ({ fare }) => fare && t(`fares.${fare.method}`)],
    [t("quote"), ({ decision }) => major(decision.quote)],
    [t("fare"), amount("fare")],
    [`${t("signal")} (m)`, ({ fare }) => fare?.signal],
    [t("fares.poolsBadly"), yesIf(({ id }) => badly.has(id))],
    [t("missedDeadline"), yesIf((booking) => booking.missedDeadline)],
    [t("fares.people"), (booking) => (booking.kind === "passenger" ? booking.people : 0)],
    [t("fares.legsMade"), ({ legs }) => legs.filter((leg) => leg.state === "done").length],
    [t("fares.refund"), (booking) => major(refundOf(booking))],
    [t("reason"), ({ decision }) => decision.reason && t(`reason.${decision.reason}`)],
  ];
  return [
    columns.map(([title]) => title),
    ...bookings.map((booking) => columns.map(([, value]) => value(booking))),
  ];
}
