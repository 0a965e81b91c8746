import { faultText } from "./faults.js";
import { hasText, t } from "./language.js";
import { forget, load, namesFrom, save } from "./storage.js";

const TIMEOUT_MS = 15_000;
const FILE_TIMEOUT_MS = 300_000;

/** A refusal by the service, or status 0 when it could not be reached. */
export class ApiError extends Error {
  constructor(status, problem = {}, retryAfter = null) {
    super(problem.detail ?? `HTTP ${status}`);
    this.status = status;
    this.problem = problem;
    this.retryS = Number(retryAfter) || 1;
  }

  /** Whether the service had no room for the call, and so is sure to have stored nothing. */
  get noRoom() {
    return this.status === 503 && Boolean(this.problem.reason);
  }

  /** Whether the same call may work later. */
  get passing() {
    return [0, 408, 429].includes(this.status) || this.status >= 500;
  }
}

/** What went wrong in the user's language, with the field at fault. */
export function explain(error) {
  if (!(error instanceof ApiError)) throw error;
  if (hasText(`error.${error.status}`)) return t(`error.${error.status}`);
  if (error.passing) return t("error.busy");
  const faults = error.problem.errors?.length ? error.problem.errors : [{ message: error.message }];
  return t("error.refused", { detail: faults.map(faultText).join("; ") });
}

/** A path whose parts are escaped, as in path`areas/${id}`. */
export const path = (texts, ...parts) => String.raw(texts, ...parts.map(encodeURIComponent));

let key = load("key");
export const signedIn = () => Boolean(key);
export const authorization = () => ({ Authorization: `Bearer ${key}` });

/** Changes the key. What was kept for the last one goes, since it holds riders' contacts. */
export function useKey(next) {
  if (next !== key) namesFrom("seen.").forEach(forget);
  key = next;
  if (key) save("key", key);
  else forget("key");
}

/** `body` is sent as JSON, unless it is a file. Resolves to { status, body, etag }, or throws ApiError. */
export async function call(method, route, body, headers) {
  const isFile = body instanceof Blob;
  const options = {
    method,
    cache: "no-store",
    signal: AbortSignal.timeout(isFile ? FILE_TIMEOUT_MS : TIMEOUT_MS),
    headers: {
      ...authorization(),
      ...(body && { "Content-Type": isFile ? "application/octet-stream" : "application/json" }),
      ...headers,
    },
    body: isFile ? body : body && JSON.stringify(body),
  };
  const sentWith = key;
  let response, answer;
  try {
    response = await fetch(`v1/${route}`, options);
    answer = response.status === 204 ? null : await response.json();
  } catch {
    // An answer that is not JSON came from something on the way, such as a Wi-Fi sign-in page.
    throw new ApiError(response?.status === 413 ? 413 : 0);
  }
  if (response.status === 401 && sentWith === key) dispatchEvent(new Event("konsai:key-refused"));
  const retryAfter = response.headers.get("Retry-After");
  if (!response.ok) throw new ApiError(response.status, answer, retryAfter);
  return { status: response.status, body: answer, etag: response.headers.get("ETag") };
}

export const get = async (route) => (await call("GET", route)).body;

/** Resolves to a Blob, or throws ApiError. */
export async function getFile(route) {
  try {
    const response = await fetch(`v1/${route}`, { headers: authorization() });
    if (response.ok) return await response.blob();
    throw new ApiError(response.status, await response.json());
  } catch (error) {
    throw error instanceof ApiError ? error : new ApiError(0);
  }
}

/** The last value that `keep` stored in a slot, if it was about the same thing. */
export function kept(slot, about) {
  const entry = load(`seen.${slot}`);
  return entry?.about === about ? entry.value : null;
}

export function keep(slot, about, value) {
  if (key) save(`seen.${slot}`, { about, value });
  return value;
}

/** A random id that is easy to read out: no letters that look like digits. */
export function randomId(groups) {
  const letters = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
  const group = () => [...crypto.getRandomValues(new Uint8Array(4))].map((n) => letters[n % 32]);
  return Array.from({ length: groups }, () => group().join("")).join("-");
}
