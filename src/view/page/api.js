// Requests to the server, and the shapes of its answers.

/** @typedef {[number, number]} Pair */
/** @typedef {{x: Pair, y: Pair, size: Pair}} View */
/** @typedef {{at: Pair, isDrawn: boolean, corners: Pair[]}} Point A disc has no corners. */
/** @typedef {{points: Point[], sets: Pair[][], colors: string[]}} Marks */
/** @typedef {{lines: {color: string, isDashed: boolean, points: Pair[]}[], points: Point[], words: string}} Boundaries */
/** @typedef {{path: string[], caption: string, value: string, fallback: string, help: string, choices: string[], numbers: number[]}} Input */
/** @typedef {{run: string, points: number[][], costs: number[], iterations: number, evaluations: number, ending: string}} Trace */
/** @typedef {{name: string, colors: string[], labels: [number, string][]}} Bar */
/** @typedef {{entries: {colors: string[], caption: string}[], bar: Bar | null, blank: string | null}} Key */
/** @typedef {{color: string, point: string[], proof: string, enclosure: string[], notes: string[]}} Certificate */
/** @typedef {{pixels: number, entries: Key["entries"], reason: string | null}} Proof */
/** @typedef {{name: string, title: string, isFollowed: boolean, isFlow: boolean}} Preset */
/**
 * @typedef {object} Opened
 * @property {string} config
 * @property {string[]} methods Those in view.
 * @property {string[]} labels Those of the config.
 * @property {string | null} title
 * @property {string} formulas
 * @property {boolean} mayGrow Whether an equation can be added.
 * @property {string} typeset HTML, in which the server has escaped the user's text.
 * @property {Pair} x
 * @property {Pair} y
 * @property {string[]} axes
 * @property {boolean} isStrip
 * @property {boolean} isParametric
 * @property {boolean} isFlow
 * @property {boolean} moves Whether it is a map or a flow.
 * @property {{parameters: string[], ranges: Pair[]} | null} continuation
 * @property {string | null} newMethod The formula that a method of the user's own starts from.
 * @property {Input[]} inputs
 */
/**
 * @typedef {object} Measured
 * @property {Pair} size
 * @property {string[]} findings
 * @property {string[]} warnings
 * @property {string[]} notes
 * @property {{heading: string, meaning: string, values: string[]}[]} statistics
 * @property {{caption: string, shares: string[], certificate: Certificate}[]} certificates
 */
/**
 * @typedef {object} Answers
 * @property {{presets: Preset[], hasConfig: boolean}} presets
 * @property {{picture: string}} thumbnail
 * @property {Opened | null} open It is null if there is no problem to show.
 * @property {{methods: string[]}} methods
 * @property {{pictures: string[], shades: number[][], keys: Key[], marks: Marks}} coarse
 * @property {{pictures: string[], marks: Marks, proofs?: Proof[]}} tile
 * @property {Measured} measure
 * @property {{traces: Trace[], start: Pair, paths: Pair[][], linked: {config: string, caption: string} | null}} trace
 * @property {Boundaries} boundaries
 * @property {{file: string, panels: number[][], findings: string[]}} diagram Each panel's edges are shares of the figure.
 * @property {{yaml: string}} save
 * @property {{file: string, warnings: string[]}} figure
 */

export const NO_ANSWER = "The server does not answer. Is `basins view` still running?";

export class Complaint extends Error {
  /** @param {{message: string, help: string | null, field: [string[], string, string] | null}} body */
  constructor(body) {
    super(body.help ? `${body.message}; ${body.help}` : body.message);
    this.field = body.field;
  }
}

/**
 * Aborting a request makes the server drop its work.
 * @template {keyof Answers} Task
 * @param {Task} task
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Answers[Task]>}
 */
export async function ask(task, request, signal) {
  const body = JSON.stringify({ task, ...request });
  const response = await fetch("api", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal });
  const answer = await response.json();
  if (!response.ok) throw new Complaint(answer);
  signal?.throwIfAborted();
  return answer;
}

/**
 * What to tell the user. A request that was given up needs no word.
 * @param {unknown} error
 * @returns {string | undefined}
 */
export function wording(error) {
  if (error instanceof Complaint) return error.message;
  if (error instanceof DOMException && error.name === "AbortError") return undefined;
  console.error(error);
  return NO_ANSWER;
}

/** Work of which only the latest matters. */
export class Latest {
  controller = new AbortController();

  /** Gives up the earlier work. */
  restart() {
    this.controller.abort();
    this.controller = new AbortController();
    return this.controller.signal;
  }
}

/** @param {string} address A data URL. */
export const blobOf = (address) => new Blob([Uint8Array.from(atob(address.split(",")[1]), (character) => character.charCodeAt(0))]);

/**
 * An image element would wait for the page's next frame.
 * @param {string} address
 */
export const picture = (address) => createImageBitmap(blobOf(address));
