// Where the user is (area, view, date, van), kept in the URL's fragment so that a reload stays there.

const current = () => new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B"));

export const place = {
  get: (name) => current().get(name),

  /** The fragment with these changes; null removes a name. */
  link(changes) {
    const all = Object.entries({ ...Object.fromEntries(current()), ...changes });
    const parts = all
      .filter(([, value]) => value)
      .map((pair) => pair.map(encodeURIComponent).join("="));
    return `#${parts.join("&")}`;
  },

  all: () => Object.fromEntries(current()),

  /** Goes on to a place, so that the browser's Back returns to this one. */
  push(changes) {
    if (this.link(changes) !== this.link({})) history.pushState(null, "", this.link(changes));
  },

  replace(changes) {
    history.replaceState(null, "", this.link(changes));
  },
};
