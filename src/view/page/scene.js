// One config in view: a pane for each of its methods, which move together and sharpen as time allows.

import { ask, Latest, picture } from "./api.js";
import { written } from "./axes.js";
import { make } from "./dom.js";
import { Pane } from "./pane.js";

/** @import {Place} from "./address.js" */
/** @import {Boundaries, Marks, Opened, Pair, View} from "./api.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} moved The user has moved the view.
 * @property {(pixel: Pair) => void} picked
 * @property {(text: string) => void} pointed The cursor's coordinates.
 * @property {(share: number) => void} progressed It is 1 once the picture is sharp.
 * @property {(error: unknown) => void} failed
 * @property {() => boolean} wantsProof
 * @property {() => boolean} wantsManifolds
 */

/** The milliseconds that a coarse picture and a band of the sharp one should take. */
const SKETCH_TIME = 25;
const TILE_TIME = 120;
const MOST_SKETCH_STARTS = 256 * 256;
/** The server proves blocks of this many rows together. */
const PROVED_ROWS = 64;
const MOST_PROVED_ENTRIES = 14;
/** The server's limits. */
const MOST_TILE_PIXELS = 1 << 19;
const LONGEST_SIDE = 4096;

export class Scene {
  element = make("div", { className: "scene" });
  /** @type {Pane[]} */
  panes = [];
  /** @type {Place} */
  place = { centre: [0, 0], step: [1, 1] };
  /** Until the user moves it, the view follows the config's window. */
  isHome = true;
  /** @type {View} */
  view = { x: [0, 1], y: [0, 1], size: [1, 1] };
  /** @type {Marks} */
  marks = { points: [], sets: [], colors: [] };
  /** @type {Boundaries | undefined} */
  boundaries;
  /** @type {Pair[][]} */
  paths = [];
  /** @type {number[][]} */
  shades = [];
  /** Starts in a millisecond, as last measured. */
  speed = 0;
  isSameProblem = false;
  wasProved = false;
  drawnExtent = [0, 0];
  drawing = new Latest();

  /**
   * @param {Opened} opened
   * @param {string} family
   * @param {Listener} listener
   */
  constructor(opened, family, listener) {
    this.opened = opened;
    this.family = family;
    this.listener = listener;
  }

  /** What every request about this view says. */
  subject() {
    return { config: this.opened.config, methods: this.opened.methods, family: this.family, view: this.view };
  }

  /**
   * Takes a config, and lays out its panes. Nothing is drawn until `look`.
   * @param {Opened} opened
   * @param {string} [remark] It follows each method's name.
   */
  open(opened, remark) {
    if (String(opened.methods) !== String(this.opened.methods)) this.speed = 0;
    [this.opened, this.paths, this.boundaries, this.isSameProblem] = [opened, [], undefined, false];
    const isResized = opened.methods.length !== this.panes.length;
    this.panes = opened.methods.map((_, index) => this.panes[index] ?? this.newPane());
    this.panes.forEach((pane, index) => pane.name([opened.methods[index], ...(remark ? [remark] : [])].join(", ")));
    this.element.classList.toggle("strip", opened.isStrip);
    if (isResized) this.element.replaceChildren(...this.panes.map((pane) => pane.element));
  }

  newPane() {
    return new Pane({
      transform: (at, factor, by) => this.transform(at, factor, by),
      click: (at) => this.listener.picked(this.pixelAt(this.placeAt(at))),
      hover: (at) => {
        const place = at ? this.placeAt(at).slice(0, this.names().length) : [];
        const terms = place.map((value, axis) => `${this.names()[axis]} = ${written(value, this.place.step[axis])}`);
        this.listener.pointed(terms.join(", "));
      },
    });
  }

  names() {
    return this.opened.axes.slice(0, this.opened.isStrip ? 1 : 2);
  }

  /** @returns {Pair} In CSS pixels. */
  extent() {
    const { clientWidth, clientHeight } = this.panes[0].frame;
    return [Math.max(1, clientWidth), Math.max(1, clientHeight)];
  }

  /**
   * @param {Pair} at In CSS pixels.
   * @returns {Pair}
   */
  placeAt([right, down]) {
    const [{ centre, step }, [width, height]] = [this.place, this.extent()];
    return [centre[0] + (right - width / 2) * step[0], centre[1] - (down - height / 2) * step[1]];
  }

  /**
   * The pixel of the view that is nearest to a place.
   * @param {Pair} place
   */
  pixelAt([a, b]) {
    const { x, y, size } = this.view;
    const shares = [(a - x[0]) / (x[1] - x[0]), (y[1] - b) / (y[1] - y[0])];
    return /** @type {Pair} */ (shares.map((share, axis) => Math.max(0, Math.min(Math.floor(share * size[axis]), size[axis] - 1))));
  }

  /**
   * @param {Pair} at
   * @param {number} factor
   * @param {Pair} by
   */
  transform(at, factor, [right, down]) {
    const [{ centre, step }, fixed] = [this.place, this.placeAt(at)];
    // Doubles must still tell the pixels apart.
    const finest = Math.min(...step.map((size, axis) => size / Math.max(Math.abs(centre[axis]), 1e-100)));
    const scale = (factor < 1 ? finest * factor < 1e-15 : Math.max(...step) > 1e100) ? 1 : factor;
    const shift = [-right, down];
    this.place = {
      centre: /** @type {Pair} */ (centre.map((middle, axis) => fixed[axis] + (middle - fixed[axis] + shift[axis] * step[axis]) * scale)),
      step: [step[0] * scale, step[1] * scale],
    };
    this.isHome = false;
    this.redraw();
    this.listener.moved();
  }

  /** @returns {Place} The config's window. */
  home() {
    const { x, y, axes, isStrip, isParametric } = this.opened;
    const [across, up] = [x[1] - x[0], y[1] - y[0]];
    /** @type {Pair} */
    const step = [across / this.extent()[0], up / this.extent()[1]];
    // Both axes have one scale, unless they are unlike or the window is too far from square for that.
    const areAlike = !isStrip && (!isParametric || axes[0].startsWith("Re "));
    if (areAlike && Math.abs(Math.log(across / up)) < 1) step.fill(Math.max(...step));
    return { centre: [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2], step };
  }

  redraw() {
    this.look().catch(this.listener.failed);
  }

  /** A phone resizes its window whenever it scrolls, which need not change the panes. */
  resize() {
    if (String(this.extent()) !== String(this.drawnExtent)) this.redraw();
  }

  /** Draws the place at the panes' present size. It is done at the coarse picture; the sharp one follows. */
  async look() {
    if (this.isHome) this.place = this.home();
    const { isStrip, isFlow } = this.opened;
    if (isStrip) [this.place.centre[1], this.place.step[1]] = [0, 1];
    const [{ centre, step }, extent] = [this.place, this.extent()];
    const density = isFlow ? 1 : Math.min(2, devicePixelRatio);
    const size = /** @type {Pair} */ (extent.map((side) => Math.min(Math.round(side * density), LONGEST_SIDE)));
    const [x, y] = centre.map((middle, axis) => /** @type {Pair} */ ([-0.5, 0.5].map((side) => middle + side * extent[axis] * step[axis])));
    [this.view, this.drawnExtent] = [{ x, y, size }, extent];
    for (const pane of this.panes) {
      pane.drawAxes(this.view, this.names());
      pane.show(this.view);
    }
    this.mark();
    this.listener.progressed(0);

    const signal = this.drawing.restart();
    const starts = Math.floor(Math.min(this.speed * SKETCH_TIME, MOST_SKETCH_STARTS));
    const began = performance.now();
    const coarse = await ask("coarse", { ...this.subject(), starts }, signal);
    const pictures = await Promise.all(coarse.pictures.map(picture));
    signal.throwIfAborted();
    this.speed = (pictures[0].width * pictures[0].height) / (performance.now() - began);
    this.panes.forEach((pane, index) => {
      pane.begin(this.view, pictures[index], this.isSameProblem && !this.wasProved);
      pane.explain(coarse.keys[index]);
    });
    [this.shades, this.marks, this.isSameProblem] = [coarse.shades, coarse.marks, true];
    this.mark();
    performance.mark("picture");
    this.wasProved = this.listener.wantsProof();
    (this.wasProved ? this.prove(signal) : this.sharpen(signal)).then(() => this.addManifolds(signal)).catch(this.listener.failed);
  }

  /** @param {AbortSignal} signal */
  async addManifolds(signal) {
    signal.throwIfAborted();
    if (!this.listener.wantsManifolds() || !this.opened.moves || this.opened.isParametric) return;
    this.panes[0].remark("Growing the manifolds…");
    this.boundaries ??= await ask("boundaries", this.subject(), signal);
    this.panes[0].remark(this.boundaries.words);
    this.mark();
  }

  /**
   * Bands are taken from the middle outward, each as tall as the last one's speed allows.
   * @param {AbortSignal} signal
   */
  async sharpen(signal) {
    const [request, [width, height]] = [this.subject(), this.view.size];
    let [top, bottom] = [height >> 1, height >> 1];
    while (top > 0 || bottom < height) {
      const count = Math.max(1, Math.floor(Math.min(this.speed * TILE_TIME, MOST_TILE_PIXELS) / width));
      const rows = top > height - bottom ? [Math.max(0, top - count), top] : [bottom, Math.min(height, bottom + count)];
      const began = performance.now();
      const tile = await ask("tile", { ...request, rows, shades: this.shades }, signal);
      const bands = await Promise.all(tile.pictures.map(picture));
      signal.throwIfAborted();
      // The bands so far were drawn without a solution or an attractor that has just turned up.
      if (String(tile.marks.colors) !== String(this.marks.colors)) return this.redraw();
      if (rows[1] - rows[0] === count) this.speed = (width * count) / (performance.now() - began);
      bands.forEach((band, index) => this.panes[index].sharpen(band, rows[0]));
      [top, bottom] = [Math.min(top, rows[0]), Math.max(bottom, rows[1])];
      this.listener.progressed((bottom - top) / height);
    }
  }

  /**
   * Draws the proved pixels from the top down, and says how many they are.
   * @param {AbortSignal} signal
   */
  async prove(signal) {
    const [request, [width, height]] = [this.subject(), this.view.size];
    /** @type {{pixels: number, entries: Map<string, import("./api.js").Key["entries"][number]>}[]} */
    const sums = this.panes.map(() => ({ pixels: 0, entries: new Map() }));
    for (let top = 0; top < height; top += PROVED_ROWS) {
      const rows = [top, Math.min(height, top + PROVED_ROWS)];
      const tile = await ask("tile", { ...request, rows, shades: this.shades, proved: true }, signal);
      const bands = await Promise.all(tile.pictures.map(picture));
      signal.throwIfAborted();
      if (String(tile.marks.colors) !== String(this.marks.colors)) return this.redraw();
      bands.forEach((band, index) => this.panes[index].sharpen(band, top));
      tile.proofs?.forEach(({ pixels, entries, reason }, index) => {
        const [pane, sum] = [this.panes[index], sums[index]];
        if (reason) return pane.remark(`Nothing is proved: ${reason}.`);
        sum.pixels += pixels;
        for (const entry of entries) sum.entries.set(entry.caption, entry);
        pane.explain({ entries: [...sum.entries.values()].slice(0, MOST_PROVED_ENTRIES), bar: null, blank: null });
        pane.remark(`${Math.floor((1000 * sum.pixels) / (width * height)) / 10}% of the pixels are proved.`);
      });
      this.listener.progressed(rows[1] / height);
    }
  }

  mark() {
    const boundaries = this.listener.wantsManifolds() ? this.boundaries : undefined;
    this.panes.forEach((pane, index) => pane.mark(this.view, this.marks, this.paths[index] ?? [], boundaries));
  }

  close() {
    this.drawing.restart();
    this.element.remove();
  }
}
