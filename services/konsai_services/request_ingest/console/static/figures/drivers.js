// Who drives each van. Names are personal, so they are not part of the area.

import { call, get, path } from "../core/api.js";

/** Names by van id. */
export const usualDrivers = async (live) => (await get(`${live.route}/drivers`)).drivers;

export const driversOn = async (live, date) =>
  (await get(live.route + path`/drivers?date=${date}`)).drivers;

/** An empty name clears it. */
export const setUsualDriver = (live, van, name) =>
  call("PUT", live.route + path`/vehicles/${van}/driver`, { name });

export const setDriverOn = (live, date, van, name) =>
  call("PUT", live.route + path`/days/${date}/vehicles/${van}/driver`, { name });
