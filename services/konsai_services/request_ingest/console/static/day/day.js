import { amountsText } from "../core/format.js";

const OPEN = ["planned", "aboard"];
const MOST_TELLING_FIRST = ["undelivered", "unserved", "aboard", "no_show", "planned", "done"];
const WAITING = ["planned", "unserved"];
const PHONE = /\+?\d[\d\-() ]{5,}\d/;

/** A request with its decision, visits and fare. */
export class Booking {
  visits = [];

  constructor(area, request, decision) {
    Object.assign(this, { area, request, decision, id: request.id, kind: request.kind });
    const given = Object.keys(request.load ?? {}).length;
    this.load = given ? request.load : { [this.kind === "parcel" ? "parcel" : "seat"]: 1 };
    this.legs = decision.legs ?? [];
    this.lateness = Math.max(0, ...this.legs.map((leg) => leg.late_s));
    this.unserved = this.legs.some((leg) => leg.state === "unserved");
    this.undelivered = this.legs.some((leg) => leg.state === "undelivered");
    this.missedDeadline = this.legs.some((leg) => leg.missed_deadline);
    this.squeezed = this.legs.some((leg) => leg.squeezed && leg.state === "planned");
    const missed = this.legs.findIndex(
      (leg, i) => leg.state === "no_show" && WAITING.includes(this.legs[i + 1]?.state),
    );
    // The leg that a van would still be sent for, although the rider never set out.
    this.legAfterNoShow = missed < 0 ? null : missed + 1;
    this.troubled =
      this.legAfterNoShow !== null ||
      this.squeezed ||
      this.unserved ||
      this.undelivered ||
      this.legs.some((leg) => leg.late_s && OPEN.includes(leg.state));
    this.cancellable = this.legs.some((leg) => WAITING.includes(leg.state));
  }

  get name() {
    return this.request.rider_name ?? (this.request.contact?.trim() || this.id);
  }

  /** The telephone number in the contact, or else the rider's. */
  get phone() {
    return (
      PHONE.exec(this.request.contact?.normalize("NFKC") ?? "")?.[0] ?? this.request.rider_phone
    );
  }

  get note() {
    return this.request.note;
  }

  /** How many ride: the party, or else the seats and wheelchairs. */
  get people() {
    const { seat = 0, wheelchair = 0 } = this.load;
    const party = Object.values(this.request.party ?? {}).reduce((sum, n) => sum + n, 0);
    return party || seat + wheelchair || 1;
  }

  /** The number of the last leg, if it is a return that the rider has still to be picked up for. */
  get returnLeg() {
    const last = this.legs.length - 1;
    return last > 0 && WAITING.includes(this.legs[last].state) ? last : null;
  }

  get loadText() {
    return amountsText(this.load);
  }

  /** One word for where the request stands. */
  get state() {
    const states = this.legs.map((leg) => leg.state);
    const first = MOST_TELLING_FIRST.find((state) => states.includes(state));
    return first ?? this.decision.status;
  }

  /** The vans that carry it. After a breakdown, its legs may be on different ones. */
  get vanText() {
    const made = this.visits.filter((visit) => visit.action !== "skipped");
    const vans = new Set(made.sort((a, b) => a.leg - b.leg).map((visit) => visit.vehicle));
    const ids = vans.size ? [...vans] : [this.decision.vehicle].filter(Boolean);
    return ids.map((id) => this.area.vanName(id)).join(", ");
  }

  get journey() {
    const { legs } = this.request;
    const name = (id) => this.area.stops.name(id);
    if (legs.length === 2 && legs[1].from === legs[0].to && legs[1].to === legs[0].from) {
      return `${name(legs[0].from)} ⇄ ${name(legs[0].to)}`;
    }
    const onward = (leg, i) =>
      legs[i - 1]?.to === leg.from ? "" : `${i ? ", " : ""}${name(leg.from)}`;
    return legs.map((leg, i) => `${onward(leg, i)} → ${name(leg.to)}`).join("");
  }

  /** The first pickup, or failing that the first time asked for. */
  get moment() {
    const { pickup, dropoff } = this.request.legs[0];
    const asked = pickup?.earliest ?? pickup?.latest ?? dropoff?.earliest ?? dropoff?.latest;
    return this.visit(0, "pickup")?.moment ?? Date.parse(asked);
  }

  visit(leg, action) {
    return this.visits.find((visit) => visit.leg === leg && visit.action === action);
  }
}

/** A visit's action, except that an undelivered parcel has a "nobodyHome" and then a "return". */
function purposeOf({ action, leg, stop }, booking) {
  if (booking?.legs[leg]?.state !== "undelivered") return action;
  if (action === "dropoff") return "return";
  return action === "skipped" && stop === booking.request.legs[leg].to ? "nobodyHome" : action;
}

/** One service date: its bookings, and each van's visits and rides. */
export class Day {
  constructor(area, { date, result, requests, accounts }) {
    Object.assign(this, { area, date, accounts, fares: result.fares, summary: result.summary });
    const asked = new Map(requests.map((request) => [request.id, request]));
    this.byId = new Map(
      result.decisions
        .filter((decision) => asked.has(decision.request))
        .map((decision) => [
          decision.request,
          new Booking(area, asked.get(decision.request), decision),
        ]),
    );
    for (const fare of result.fares ?? []) {
      if (this.byId.has(fare.request)) this.byId.get(fare.request).fare = fare;
    }
    const routes = new Map(result.routes.map((route) => [route.vehicle, route]));
    const vehicles = new Map(area.vehicles.map((vehicle) => [vehicle.id, vehicle]));
    // A past date may name a van that has since been removed.
    const used = result.routes.filter((route) => route.visits.length).map((route) => route.vehicle);
    const ids = [...new Set([...vehicles.keys(), ...used])];
    this.vans = ids.map((id, index) => this.#van(id, index, vehicles.get(id), routes.get(id)));
    const moments = new Map([...this.byId.values()].map((booking) => [booking, booking.moment]));
    this.bookings = [...moments.keys()].sort((a, b) => moments.get(a) - moments.get(b));
  }

  #van(id, index, vehicle, route) {
    const visits = (route?.visits ?? []).map((visit) => {
      const booking = this.byId.get(visit.request);
      return {
        ...visit,
        vehicle: id,
        moment: Date.parse(visit.time),
        booking,
        purpose: purposeOf(visit, booking),
        progress: booking?.legs[visit.leg] ?? {},
      };
    });
    for (const visit of visits) visit.booking?.visits.push(visit);
    const pickups = visits.filter((visit) => visit.booking && visit.action === "pickup");
    const rides = pickups.map(({ booking, leg, moment, progress }) => ({
      booking,
      leg,
      from: moment,
      // Whoever is aboard a van that broke down has no drop-off.
      to: booking.visit(leg, "dropoff")?.moment ?? visits.at(-1).moment,
      progress,
    }));
    const onDuty = Boolean(vehicle) && this.area.onDuty(vehicle, this.date);
    const shift = onDuty ? this.area.shift(vehicle, this.date) : null;
    const metres = route?.distance_m ?? 0;
    return {
      id,
      name: this.area.vanName(id),
      index,
      vehicle,
      visits,
      rides,
      shift,
      metres,
      brokenDown: Boolean(route?.broken_down),
    };
  }
}

/** What is aboard a van after each visit, by kind of request and by capacity name. */
export function loadsOf(van) {
  const kinds = { passenger: 0, parcel: 0 };
  const amounts = new Map();
  return van.visits.map(({ action, booking, moment }) => {
    const sign = { pickup: 1, dropoff: -1 }[action];
    for (const [name, amount] of Object.entries((sign && booking?.load) || {})) {
      amounts.set(name, (amounts.get(name) ?? 0) + sign * amount);
      kinds[booking.kind] += sign * amount;
    }
    return { moment, ...kinds, amounts: new Map(amounts) };
  });
}
