// Requests to the server, and the shapes of its answers.

/** @typedef {[number, number]} Pair */
/** @typedef {{x: Pair, y: Pair, size: Pair}} View */
/** @typedef {{caption: string, color: string, proof: string, at: Pair | null}} Solution */
/** @typedef {{caption: string, color: string, proof: string, dots: Pair[]}} Attractor */
/** @typedef {{path: string[], value: string, caption: string}} Input */
/** @typedef {{run: string, points: number[][], costs: number[], iterations: number, evaluations: number, ending: string}} Trace */
/**
 * @typedef {object} Answers
 * @property {{config: string, methods: string[], choices: string[], title: string | null, x: Pair, y: Pair, axes: string[], inputs: Input[]}} open
 * @property {{pictures: string[], shades: number[][]}} coarse
 * @property {{pictures: string[]}} tile
 * @property {{traces: Trace[], paths: Pair[][]}} trace
 * @property {{yaml: string}} save
 */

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
 * @returns {Promise<Answers[Task] & {solutions: Solution[], attractors: Attractor[]}>}
 */
export async function ask(task, request, signal) {
  const body = JSON.stringify({ task, ...request });
  const response = await fetch("api", { method: "POST", headers: { "Content-Type": "application/json" }, body, signal });
  const answer = await response.json();
  if (!response.ok) throw new Complaint(answer);
  return answer;
}

/** @param {string} address */
export async function picture(address) {
  const image = new Image();
  image.src = address;
  await image.decode();
  return image;
}
