// The small marks that every view shares. None relies on colour alone.

import { h } from "../core/dom.js";
import { minutes } from "../core/format.js";
import { t } from "../core/language.js";

const VAN_COLOURS = 8;

export const vanColour = (van) => `van-${van.index % VAN_COLOURS}`;

export const kindMark = (kind) =>
  h("span.kind", { class: kind, role: "img", "aria-label": t(`kind.${kind}`) });

export const badge = (tone, text) => h("span.badge", { class: tone }, text);

export const stateBadge = (state) => badge(state, t(`state.${state}`));

/** How late a leg is, and whether that takes it past its deadline. */
export const lateBadges = ({ late_s, missed_deadline, missed_connection }) => [
  late_s > 0 && badge("late", t("late", { by: minutes(late_s) })),
  (missed_connection || missed_deadline) &&
    badge("missed-deadline", t(missed_connection ? "bus.missed" : "missedDeadline")),
];

/** Where a booking stands. Legs that have come to different ends are each named. */
export function stateBadges({ state, legs, lateness, missedDeadline, squeezed }) {
  const apart = legs.some((leg) => leg.state !== legs[0].state);
  const missed_connection = legs.some((leg) => leg.missed_connection);
  const ofLeg = (leg, i) =>
    badge(
      leg.state,
      t("leg.state", { leg: legName(i, legs.length), state: t(`state.${leg.state}`) }),
    );
  return [
    apart ? legs.map(ofLeg) : stateBadge(state),
    lateBadges({ late_s: lateness, missed_deadline: missedDeadline, missed_connection }),
    squeezed && squeezedBadge(),
  ];
}

export const squeezedBadge = () => badge("squeezed", t("squeezed"));

export const legName = (leg, legs) =>
  legs === 2 ? t(leg ? "leg.back" : "leg.out") : t("leg.number", { n: leg + 1 });

export const standbyText = ({ stops, time }, { stop, moment }) =>
  t("standbyAt", { stop: stops.name(stop), time: time.clock(moment) });

/** A row of figures, from [label, value, tone] triples. */
export function figures(items) {
  const figure = ([label, value, tone]) =>
    h("div", { class: tone }, h("dt", null, label), h("dd", null, value));
  return h("dl.figures", null, items.filter(Boolean).map(figure));
}
