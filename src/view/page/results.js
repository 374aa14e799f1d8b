// What was measured and proved, and the iterates of one start.

import { element, make, swatch } from "./dom.js";

/** @import {Measured, Trace} from "./api.js" */

const HINT = "Click a pixel to follow its iterates. Drag to move; scroll or pinch to zoom.";

/** @type {(title: string, ...children: HTMLElement[]) => HTMLElement} */
const section = (title, ...children) => make("section", {}, make("h2", {}, title), ...children);
/** @type {(texts: string[], className?: string) => HTMLElement[]} */
const paragraphs = (texts, className = "") => texts.map((text) => make("p", { className }, text));

/** @param {Trace[]} traces */
export function showTraces(traces) {
  const accounts = traces.flatMap(({ run, ending, iterations, evaluations, points, costs }) => {
    const lines = points.map((point, index) => `${index}\t${costs[index]}\t${point.map((x) => x?.toPrecision(8) ?? "not finite").join("  ")}`);
    return [
      make("p", {}, make("b", {}, run), ` ${ending}, after ${iterations} iterations and ${evaluations} evaluations.`),
      make("details", {}, make("summary", {}, "iterates"), make("pre", { className: "digits" }, ["k\tcost\tpoint", ...lines].join("\n"))),
    ];
  });
  element("traces").replaceChildren(...(traces.length ? accounts : paragraphs([HINT], "muted")));
}

/** @param {Measured["certificates"][number]} entry */
function certificate({ caption, shares, certificate: { color, proof, enclosure, notes } }) {
  const badge = proof ? [make("span", { className: `proof ${proof}` }, proof === "none" ? "no proof" : proof)] : [];
  const summary = make("summary", {}, swatch([color]), make("span", { className: "name" }, caption), ...badge);
  const claim = { unique: "Exactly one solution lies in", exists: "At least one solution lies in", proved: "A point of it lies in" }[proof];
  return make(
    "details",
    { className: "certificate" },
    summary,
    ...(claim && enclosure.length ? [...paragraphs([claim]), make("pre", { className: "digits" }, enclosure.join("\n"))] : []),
    ...paragraphs([...notes, ...(shares.length ? [`Share of this view: ${shares.join(" and ")}`] : [])]),
  );
}

/** @param {Measured} measured */
export function showMeasured({ size, findings, warnings, statistics: [runs, ...statistics], notes, certificates }) {
  const rows = statistics.map(({ heading, meaning, values }) => {
    const explained = make("details", {}, make("summary", { title: meaning }, heading), ...paragraphs([meaning], "muted"));
    return make("tr", {}, make("th", { scope: "row" }, explained), ...values.map((value) => make("td", {}, value)));
  });
  const names = make("tr", { hidden: runs.values.length < 2 }, make("td"), ...runs.values.map((name) => make("th", { scope: "col" }, name)));
  const folds = () => [...element("measured").querySelectorAll("details")];
  const opened = folds().filter((fold) => fold.open).map((fold) => fold.firstChild?.textContent);
  element("measured").replaceChildren(
    ...paragraphs(warnings.map((warning) => `Warning: ${warning}.`), "warning"),
    section("In this view", make("table", {}, names, ...rows), ...paragraphs([...notes, `Measured on ${size.join(" × ")} starts.`], "muted")),
    section("Found", ...paragraphs(findings), ...certificates.map(certificate)),
  );
  for (const fold of folds()) fold.open = opened.includes(fold.firstChild?.textContent);
  element("measured").ariaBusy = null;
}
