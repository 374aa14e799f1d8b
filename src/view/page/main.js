// The explorer's state: a config, one or two methods, and the view that their panes share.

import { ask, Complaint, picture } from "./api.js";
import { Pane } from "./pane.js";

/** @import {Answers, Attractor, Pair, Solution, Trace, View} from "./api.js" */

/** The milliseconds that a tile should take, and the server's limits. */
const TILE_TIME = 120;
const MOST_TILE_PIXELS = 1 << 19;
const LONGEST_SIDE = 4096;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @type {<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, ...children: (Node | string)[]) => HTMLElementTagNameMap[Tag]} */
const make = (tag, ...children) => {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
};

const choosers = ["first", "second"].map((id) => /** @type {HTMLSelectElement} */ (element(id)));
/** @type {{path: string[], input: HTMLInputElement, error: HTMLElement}[]} */
let fields = [];
/** @type {Answers["open"]} */
let opened;
/** @type {Pane[]} */
let panes = [];
/** @type {View} */
let view;
/** @type {Solution[]} */
let solutions = [];
/** @type {Attractor[]} */
let attractors = [];
/** @type {Pair[][]} */
let paths = [];
/** @type {number[][]} */
let shades = [];
let isSameProblem = false;
const running = { open: new AbortController(), draw: new AbortController(), trace: new AbortController() };

/**
 * Gives up the earlier request of this sort.
 * @param {keyof running} sort
 */
function restart(sort) {
  running[sort].abort();
  running[sort] = new AbortController();
  return running[sort].signal;
}

const subject = () => ({ config: opened.config, methods: opened.methods, view });

/** @param {unknown} error */
function report(error) {
  if (!(error instanceof Error) || error.name === "AbortError") return;
  const [path, before, mistake] = (error instanceof Complaint && error.field) || [[], "", ""];
  const field = fields.find((field) => field.path.join("/") === path.join("/"));
  if (field) {
    field.input.ariaInvalid = "true";
    field.error.replaceChildren(make("code", before, make("mark", mistake), field.input.value.slice(before.length + mistake.length)), error.message);
  } else {
    element("problem").textContent = error instanceof Complaint ? error.message : "The server does not answer. Is `basins view` still running?";
  }
}

/** @param {{solutions: Solution[], attractors: Attractor[]}} known */
function list(known) {
  ({ solutions, attractors } = known);
  element("solutions").replaceChildren(...[...solutions, ...attractors].map((entry) => {
    const swatch = make("i");
    swatch.style.background = entry.color;
    const hasPoints = !("dots" in entry) || entry.dots.length > 0;
    return make("li", swatch, hasPoints ? `${entry.caption}, proof: ${entry.proof}` : entry.caption);
  }));
  mark();
}

function mark() {
  panes.forEach((pane, index) => pane.mark(view, solutions, attractors, paths[index] ?? []));
}

async function draw() {
  const signal = restart("draw");
  const request = subject();
  const [width, height] = view.size;
  element("status").textContent = "drawing";
  let began = performance.now();
  const coarse = await ask("coarse", request, signal);
  const pictures = await Promise.all(coarse.pictures.map(picture));
  signal.throwIfAborted();
  pictures.forEach((image, index) => panes[index].begin(view, image, isSameProblem));
  [shades, isSameProblem] = [coarse.shades, true];
  list(coarse);
  performance.mark("picture");

  // Bands are taken from the middle outward, each as tall as the last one's speed allows.
  let [top, bottom, pixels] = [height >> 1, height >> 1, pictures[0].width * pictures[0].height];
  while (top > 0 || bottom < height) {
    const affordable = Math.min((pixels * TILE_TIME) / (performance.now() - began), MOST_TILE_PIXELS);
    const count = Math.max(1, Math.floor(affordable / width));
    const rows = top > height - bottom ? [Math.max(0, top - count), top] : [bottom, Math.min(height, bottom + count)];
    began = performance.now();
    const tile = await ask("tile", { ...request, rows, shades }, signal);
    const bands = await Promise.all(tile.pictures.map(picture));
    signal.throwIfAborted();
    // The bands so far were drawn without a solution or an attractor that has just turned up.
    if (JSON.stringify(tile.solutions) !== JSON.stringify(solutions) || tile.attractors.length !== attractors.length) return redraw();
    bands.forEach((band, index) => panes[index].sharpen(band, rows[0]));
    [top, bottom, pixels] = [Math.min(top, rows[0]), Math.max(bottom, rows[1]), width * (rows[1] - rows[0])];
    element("status").textContent = `drawing, ${Math.floor((100 * (bottom - top)) / height)}%`;
  }
  element("status").textContent = "sharp";
}

function redraw() {
  draw().catch(report);
}

/**
 * @param {Pair} centre
 * @param {Pair} step The size of a pixel.
 */
function look(centre, step) {
  const { clientWidth, clientHeight } = panes[0].element;
  const size = /** @type {Pair} */ ([clientWidth, clientHeight].map((side) => Math.max(1, Math.min(side, LONGEST_SIDE))));
  const [x, y] = centre.map((middle, axis) => /** @type {Pair} */ ([-0.5, 0.5].map((side) => middle + side * size[axis] * step[axis])));
  view = { x, y, size };
  const digits = Math.max(0, Math.min(17, Math.ceil(-Math.log10(Math.min(...step)))));
  element("window").textContent = [x, y].flatMap((ends, axis) => (opened.axes[axis] ? [`${opened.axes[axis]} from ${ends.map((end) => end.toFixed(digits)).join(" to ")}`] : [])).join(", ");
  for (const pane of panes) pane.show(view);
  mark();
  redraw();
}

const centre = () => /** @type {Pair} */ ([view.x, view.y].map(([low, high]) => (low + high) / 2));
const step = () => /** @type {Pair} */ ([view.x, view.y].map(([low, high], axis) => (high - low) / view.size[axis]));

function home() {
  const [across, up] = [opened.x, opened.y].map(([low, high]) => high - low);
  const { clientWidth, clientHeight } = panes[0].element;
  const steps = /** @type {Pair} */ ([across / Math.max(1, clientWidth), up / Math.max(1, clientHeight)]);
  // Both axes have one scale, unless the window is too far from square for that.
  if (opened.axes[1] && Math.abs(Math.log(across / up)) < 1) steps.fill(Math.max(...steps));
  look([(opened.x[0] + opened.x[1]) / 2, (opened.y[0] + opened.y[1]) / 2], steps);
}

/** @param {Trace} trace */
function account({ run, ending, iterations, evaluations, points, costs }) {
  const lines = points.map((point, index) => `${index}\t${costs[index]}\t${point.map((x) => x?.toPrecision(8) ?? "not finite").join("  ")}`);
  const details = make("details", make("summary", "iterates"), make("pre", ["k\tcost\tpoint", ...lines].join("\n")));
  return make("div", make("p", make("b", run), ` ${ending}, after ${iterations} iterations and ${evaluations} evaluations.`), details);
}

/** @type {import("./pane.js").Gestures} */
const gestures = {
  move: ([right, down]) => look([centre()[0] - right * step()[0], centre()[1] + down * step()[1]], step()),
  zoom([column, row], factor) {
    const [[a, b], [across, up]] = [centre(), step()];
    const finest = Math.min(across / Math.max(Math.abs(a), 1e-100), up / Math.max(Math.abs(b), 1e-100));
    if (factor < 1 ? finest < 1e-15 : Math.max(across, up) > 1e100) return;
    const [right, down] = [column - view.size[0] / 2, row - view.size[1] / 2];
    look([a + right * across * (1 - factor), b - down * up * (1 - factor)], [across * factor, up * factor]);
  },
  click(at) {
    const pixel = at.map((place, axis) => Math.max(0, Math.min(Math.floor(place), view.size[axis] - 1)));
    ask("trace", { ...subject(), pixel }, restart("trace")).then((answer) => {
      paths = answer.paths;
      element("traces").replaceChildren(...answer.traces.map(account));
      mark();
    }, report);
  },
};

function buildForm() {
  let timer = 0;
  fields = opened.inputs.map(({ path, value, caption }) => {
    const [input, error] = [Object.assign(make("input"), { value, spellcheck: false }), make("span")];
    error.className = "error";
    error.role = "alert";
    input.oninput = () => {
      clearTimeout(timer);
      timer = setTimeout(reopen, 250);
    };
    element("inputs").append(make("label", caption, input), error);
    return { path, input, error };
  });
  choosers[1].append(new Option("nothing", ""));
  for (const chooser of choosers) {
    chooser.append(...opened.choices.map((name) => new Option(name, name)));
    chooser.onchange = reopen;
  }
  document.title = element("title").textContent = opened.title ?? "Basin Atlas";
}

async function open() {
  const isFirst = !opened;
  const edits = fields.map(({ path, input }) => ({ path, value: input.value }));
  const methods = choosers.map((chooser) => chooser.value).filter(Boolean);
  const signal = restart("open");
  element("problem").textContent = "";
  for (const { input, error } of fields) [input.ariaInvalid, error.textContent] = [null, ""];
  opened = await ask("open", { methods, edits }, signal);
  if (isFirst) buildForm();
  restart("trace");
  [paths, isSameProblem] = [[], false];
  element("traces").replaceChildren();
  const shrinks = opened.methods.length / (panes.length || 1);
  panes = opened.methods.map((name, index) => panes[index] ?? new Pane(gestures));
  panes.forEach((pane, index) => (pane.caption.textContent = opened.methods[index]));
  element("panes").replaceChildren(...panes.map((pane) => pane.element));
  if (isFirst) home();
  else look(centre(), /** @type {Pair} */ (step().map((size) => size * Math.sqrt(shrinks))));
}

function reopen() {
  open().catch(report);
}

element("home").onclick = home;
element("save").onclick = () => ask("save", { ...subject(), shades }).then(({ yaml }) => {
  const link = Object.assign(make("a"), { href: URL.createObjectURL(new Blob([yaml], { type: "application/yaml" })), download: "view.yaml" });
  link.click();
  URL.revokeObjectURL(link.href);
}, report);
addEventListener("resize", () => view && look(centre(), step()));
reopen();
