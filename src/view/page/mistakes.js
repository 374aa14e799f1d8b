// Opens a config in spite of a mistake in one of its fields, so that the rest can still be seen and edited.

import { ask, Complaint } from "./api.js";

/** @typedef {{path: string[], value: string}} Edit */
/** @typedef {{complaint: Complaint, value: string}} Mistake */

/** It stands in for a method of the user's own that has never worked. */
const ANY_METHOD = "x - solve(J(x), F(x))";

/** @type {Map<string, string>} The last value of each field that was taken. */
const taken = new Map();

/**
 * A field with a mistake is opened with its last good value.
 * @param {{edits: Edit[], family: string}} request
 * @param {AbortSignal} signal
 * @param {Mistake[]} mistakes Those that have been set aside.
 * @returns {Promise<{opened: import("./api.js").Opened | null, mistakes: Mistake[]}>}
 */
export async function openDespiteMistakes(request, signal, mistakes = []) {
  const keyOf = (/** @type {string[]} */ path) => JSON.stringify([request.family, path]);
  try {
    const opened = await ask("open", request, signal);
    for (const { path, value } of request.edits) taken.set(keyOf(path), value);
    return { opened, mistakes };
  } catch (error) {
    if (!(error instanceof Complaint)) throw error;
    const wrong = request.edits.find(({ path }) => String(path) === String(error.field?.[0]));
    if (!wrong) throw mistakes[0]?.complaint ?? error;
    // Its last good value may no longer fit either.
    const isKnown = mistakes.some(({ complaint }) => String(complaint.field?.[0]) === String(wrong.path));
    const value = isKnown ? undefined : (taken.get(keyOf(wrong.path)) ?? (wrong.path[2] === "formula" ? ANY_METHOD : undefined));
    const edits = request.edits.flatMap((edit) => (edit !== wrong ? [edit] : value ? [{ ...edit, value }] : []));
    return openDespiteMistakes({ ...request, edits }, signal, isKnown ? mistakes : [...mistakes, { complaint: error, value: wrong.value }]);
  }
}
