// The page's state lives in its address, so that it can be bookmarked and Back undoes a step.

/** @import {Pair} from "./api.js" */

/** @typedef {{centre: Pair, step: Pair}} Place The middle of a view, and the size of a pixel. */
/**
 * @typedef {object} State
 * @property {{preset?: string, equation?: string}} source With neither, it is the server's config.
 * @property {string[]} methods With none, it is the config's first.
 * @property {Map<string, string>} edits The value for each path, which is in JSON.
 * @property {Place} [place]
 * @property {Pair} [picked] The start whose path is shown.
 * @property {boolean} [isProved] Whether only proved pixels are coloured.
 * @property {boolean} [hasManifolds]
 */

/** A gesture that rests this many milliseconds has ended, and makes one step of the history. */
const REST = 400;
let timer = 0;

export const isGallery = () => location.hash === "#gallery";

/** @returns {State} */
export function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  /** @type {(name: string, count: number) => number[] | undefined} */
  const numbers = (name, count) => {
    const found = fields.get(name)?.split(",").map(Number);
    return found?.length === count && found.every(Number.isFinite) ? found : undefined;
  };
  const [view, picked] = [numbers("view", 4), numbers("start", 2)];
  const edits = [...fields].filter(([name]) => name.includes(".")).map(([name, value]) => {
    const path = name.split(".").map((key) => key.replaceAll("~1", ".").replaceAll("~0", "~"));
    return /** @type {[string, string]} */ ([JSON.stringify(path), value]);
  });
  return {
    source: { preset: fields.get("preset") ?? undefined, equation: fields.get("equation") ?? undefined },
    methods: fields.getAll("method").slice(0, 2),
    edits: new Map(edits),
    place: view && view[2] > 0 && view[3] > 0 ? { centre: [view[0], view[1]], step: [view[2], view[3]] } : undefined,
    picked: picked && [picked[0], picked[1]],
    isProved: fields.has("proved"),
    hasManifolds: fields.has("manifolds"),
  };
}

/** @param {State} state */
function addressOf({ source, methods, edits, place, picked, isProved, hasManifolds }) {
  const fields = new URLSearchParams();
  for (const [name, value] of Object.entries(source)) if (value !== undefined) fields.set(name, value);
  for (const method of methods) fields.append("method", method);
  for (const [path, value] of edits) {
    /** @type {string[]} */
    const keys = JSON.parse(path);
    fields.set(keys.map((key) => key.replaceAll("~", "~0").replaceAll(".", "~1")).join("."), value);
  }
  if (place) fields.set("view", [...place.centre, ...place.step].join());
  if (picked) fields.set("start", picked.join());
  if (isProved) fields.set("proved", "1");
  if (hasManifolds) fields.set("manifolds", "1");
  return `#${String(fields).replaceAll("%2C", ",")}`;
}

/**
 * The address of a problem as it first opens.
 * @param {State["source"]} source
 */
export const linkTo = (source) => addressOf({ source, methods: [], edits: new Map() });

/** @param {State} state */
export function remember(state) {
  forget();
  timer = setTimeout(() => {
    const address = addressOf(state);
    if (address !== (location.hash || "#")) history.pushState(null, "", address);
  }, REST);
}

/** Drops a step that has not been written yet. */
export function forget() {
  clearTimeout(timer);
}
