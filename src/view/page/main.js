// Keeps the page in step with its state: a problem with its edits, one or two methods, a view and a start.

import { forget, isGallery, linkTo, readAddress, remember } from "./address.js";
import { ask, Complaint, Latest, NO_ANSWER, wording } from "./api.js";
import { Diagram } from "./diagram.js";
import { element } from "./dom.js";
import { Form, NEW_METHOD, offerMethods } from "./form.js";
import { showGallery } from "./gallery.js";
import { openDespiteMistakes } from "./mistakes.js";
import { showMeasured, showTraces } from "./results.js";
import { saveConfig, saveFigure, savePicture } from "./saving.js";
import { Scene } from "./scene.js";

/** @import {Opened, Pair} from "./api.js" */

/** The milliseconds that the statistics of a view may take, and their fewest and most starts. */
const MEASURING_TIME = 600;
const MEASURED_STARTS = [64 * 64, 1 << 19];
/** The milliseconds after which an edit gives up the one before. */
const PATIENCE = 700;

let state = readAddress();
/** @type {Scene | undefined} */
let scene;
/** @type {Scene | undefined} The dynamical plane beside a parameter plane. */
let linked;
/** @type {Scene | undefined} The one that the user touched last, which the buttons act on. */
let active;
/** @type {string[]} */
let applicable = [];
/** An edit waits for the coarse picture of the one before, so that a moving slider shows pictures. */
const editing = { isBusy: false, isPending: false, patience: 0 };
const [opening, tracing, measuring] = [new Latest(), new Latest(), new Latest()];
const form = new Form(edit);
const proving = /** @type {HTMLInputElement} */ (element("prove"));
const manifolds = /** @type {HTMLInputElement} */ (element("manifolds"));
const diagram = new Diagram({ edit, subject: () => scene?.subject() ?? {}, failed: report, resized: () => scene?.resize() });

const scenes = () => [scene, linked].filter((own) => own !== undefined);

const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
const listEdits = () => [...state.edits].map(([path, value]) => ({ path: /** @type {string[]} */ (JSON.parse(path)), value }));
const changedMethods = () => listEdits().flatMap(({ path }) => (path[0] === "methods" ? [path[1]] : []));

/** @param {unknown} error */
function report(error) {
  const text = wording(error);
  if (!text) return;
  if (!(error instanceof Complaint && form.complain(error))) element("complaint").textContent = text;
  element("status").textContent = "";
}

/**
 * @param {string[]} path
 * @param {string} value
 */
function edit(path, value) {
  // Edits are made in their order, and the latest comes last.
  state.edits.delete(JSON.stringify(path));
  if (value) state.edits.set(JSON.stringify(path), value);
  reopen();
}

async function reopen() {
  editing.isPending = true;
  if (editing.isBusy) {
    editing.patience ||= setTimeout(() => [opening, tracing, ...scenes().map((own) => own.drawing)].forEach((work) => work.restart()), PATIENCE);
    return;
  }
  editing.isBusy = true;
  while (editing.isPending) {
    editing.isPending = false;
    await open(false).then(() => remember(state), report);
    clearTimeout(editing.patience);
    editing.patience = 0;
  }
  editing.isBusy = false;
}

/** @param {boolean} isFromAddress */
async function open(isFromAddress) {
  const signal = opening.restart();
  for (const work of [tracing, measuring]) work.restart();
  const { source, methods } = state;
  // A method that is out of view may no longer fit the problem.
  const edits = listEdits().filter(({ path }) => path[0] !== "methods" || !methods.length || methods.includes(path[1]));
  const family = source.preset || source.equation ? linkTo(source) : "";
  element("complaint").textContent = "";
  form.clearErrors();
  // Sharpening the old picture would keep the server from the new one.
  for (const own of scenes()) own.drawing.restart();
  element("status").textContent = "working";
  const request = { ...source, methods, edits, family };
  const { opened, mistakes } = await openDespiteMistakes(request, signal).catch((error) => {
    if (error instanceof Complaint) for (const own of scenes()) own.redraw();
    throw error;
  });
  if (!opened) return showGallery(signal);
  [element("gallery").hidden, element("explorer").hidden] = [true, false];
  if (scene?.family !== family) {
    closeScenes();
    [scene, applicable] = [newScene(opened, family), []];
    active = scene;
  }
  const showControls = () => {
    element("explorer").classList.add("ready");
    form.show(opened, isFromAddress);
    for (const { complaint, value } of mistakes) if (!form.complain(complaint, value)) element("complaint").textContent = complaint.message;
    offerMethods(opened, applicable, changedMethods());
    showTraces([]);
    diagram.open(opened);
    /** @type {HTMLElement} */ (manifolds.parentElement).hidden = !opened.moves;
  };
  document.title = element("title").textContent = opened.title ?? opened.formulas;
  element("scenes").classList.toggle("linked", opened.isParametric);
  scene.open(opened);
  if (isFromAddress) Object.assign(scene, { isHome: !state.place, place: state.place ?? scene.place });
  // Loading the controls' fonts takes longer than the first picture, which therefore comes first.
  const isFirst = !element("typeset").firstChild;
  if (!isFirst) showControls();
  await scene.look().finally(() => isFirst && painted().then(() => signal.aborted || showControls()));
  const start = state.picked ?? (opened.isParametric ? scene.place.centre : undefined);
  if (start) await follow(start);
}

/**
 * @param {Opened} opened
 * @param {string} family
 */
function newScene(opened, family) {
  /** @type {Scene} */
  const own = new Scene(opened, family, {
    moved: () => own === scene && keepView(),
    picked: (pixel) => pick(own, pixel).catch(report),
    pointed: (text) => (element("cursor").textContent = text),
    progressed: (share) => progress(own, share),
    failed: report,
    wantsProof: () => Boolean(state.isProved),
    wantsManifolds: () => Boolean(state.hasManifolds),
  });
  own.element.onpointerdown = own.element.onkeydown = own.element.onwheel = () => void (active = own);
  element("scenes").append(own.element);
  return own;
}

function closeScenes() {
  for (const own of scenes()) own.close();
  scene = linked = active = undefined;
  diagram.close();
  for (const id of ["measured", "cursor"]) element(id).replaceChildren();
}

function keepView() {
  state.place = scene?.isHome ? undefined : scene?.place;
  remember(state);
}

/**
 * @param {Scene} own
 * @param {number} share
 */
function progress(own, share) {
  own.element.dataset.share = String(share);
  if (share > 0 && element("complaint").textContent === NO_ANSWER) element("complaint").textContent = "";
  const least = Math.min(...scenes().map((each) => Number(each.element.dataset.share ?? 0)));
  element("status").textContent = least === 1 ? "sharp" : `${own.wasProved ? "proving" : "drawing"}, ${Math.floor(100 * least)}%`;
  if (own !== scene) return;
  const signal = measuring.restart();
  element("measured").ariaBusy = "true";
  if (share === 1) measure(own, signal).catch(report);
}

/**
 * @param {Scene} own
 * @param {AbortSignal} signal
 */
async function measure(own, signal) {
  const starts = Math.floor(Math.max(MEASURED_STARTS[0], Math.min(own.speed * MEASURING_TIME, MEASURED_STARTS[1])));
  applicable = (await ask("methods", own.subject(), signal)).methods;
  offerMethods(own.opened, applicable, changedMethods());
  showMeasured(await ask("measure", { ...own.subject(), starts }, signal));
}

/**
 * @param {Scene} own
 * @param {Pair} pixel
 */
async function pick(own, pixel) {
  const answer = await ask("trace", { ...own.subject(), pixel }, tracing.restart());
  if (own === scene) {
    state.picked = answer.start;
    remember(state);
  }
  await showPaths(own, answer);
}

/**
 * Follows a start that was picked earlier, and may now lie outside the view.
 * @param {Pair} start
 */
async function follow(start) {
  if (!scene) return;
  const [own, { step }] = [scene, scene.place];
  const [x, y] = start.map((middle, axis) => [middle - step[axis] / 2, middle + step[axis] / 2]);
  await showPaths(own, await ask("trace", { ...own.subject(), view: { x, y, size: [1, 1] }, pixel: [0, 0] }, tracing.restart()));
}

/**
 * @param {Scene} own
 * @param {import("./api.js").Answers["trace"]} answer
 */
async function showPaths(own, { traces, start, paths, linked: plane }) {
  showTraces(traces);
  own.paths = plane ? paths.map(() => [start]) : paths;
  own.mark();
  if (!plane) return;
  const family = `${own.family} linked`;
  const opened = await ask("open", { config: plane.config, methods: own.opened.methods, family }, tracing.controller.signal);
  if (!opened) return;
  linked ??= newScene(opened, family);
  linked.open(opened, plane.caption);
  linked.paths = paths;
  await linked.look();
}

/** @param {number} index */
function chooseMethod(index) {
  if (!scene) return;
  const { methods, labels, newMethod } = scene.opened;
  let label = /** @type {HTMLSelectElement} */ (element(["first", "second"][index])).value;
  if (label === NEW_METHOD) {
    label = "mine";
    for (let number = 2; [...labels, ...changedMethods()].includes(label); number++) label = `mine ${number}`;
    state.edits.set(JSON.stringify(["methods", label, "formula"]), newMethod ?? "");
  }
  state.methods = Object.assign([...methods], { [index]: label }).filter(Boolean);
  reopen();
}

function load() {
  forget();
  state = readAddress();
  [proving.checked, manifolds.checked] = [Boolean(state.isProved), Boolean(state.hasManifolds)];
  if (isGallery()) closeScenes();
  (isGallery() ? showGallery(opening.restart()) : open(true)).catch((error) => {
    if (scene || !wording(error)) return report(error);
    // An address that cannot be opened leads to the gallery, which says why.
    showGallery(opening.restart()).catch(() => {});
    element("own-error").textContent = wording(error) ?? "";
  });
}

/**
 * @param {string} id
 * @param {(scene: Scene) => Promise<string[] | void> | void} save
 */
function onSave(id, save) {
  element(id).onclick = async () => {
    element("saving").removeAttribute("open");
    const status = element("status").textContent;
    element("status").textContent = "saving";
    const warnings = await Promise.resolve(active && save(active)).catch(report);
    if (element("status").textContent === "saving") element("status").textContent = status;
    if (warnings?.length) element("complaint").textContent = `Warning: ${warnings.join("; ")}.`;
  };
}

/** @param {number} factor */
function zoom(factor) {
  const [width, height] = active?.extent() ?? [0, 0];
  active?.transform([width / 2, height / 2], factor, [0, 0]);
}

onSave("save-png", () => savePicture(scenes()));
onSave("save-pdf", (own) => saveFigure(own, "pdf"));
onSave("save-svg", (own) => saveFigure(own, "svg"));
onSave("save-config", saveConfig);
for (const [id, sign] of [["add-equation", "+"], ["remove-equation", "-"]]) {
  element(id).onclick = () => edit(["equations", String(listEdits().filter(({ path }) => path[0] === "equations").length)], sign);
}
element("first").onchange = () => chooseMethod(0);
element("second").onchange = () => chooseMethod(1);
proving.onchange = manifolds.onchange = () => {
  [state.isProved, state.hasManifolds] = [proving.checked, manifolds.checked];
  remember(state);
  scenes().forEach((own) => own.redraw());
};
element("zoom-in").onclick = () => zoom(0.5);
element("zoom-out").onclick = () => zoom(2);
element("home").onclick = () => {
  if (!active) return;
  active.isHome = true;
  active.redraw();
  keepView();
};
addEventListener("resize", () => scenes().forEach((own) => own.resize()));
addEventListener("hashchange", load);
load();
