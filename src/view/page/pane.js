// One method's picture, with its axes and its key, and the solutions and a path drawn over it.

import { drawAxis } from "./axes.js";
import { make, styled, swatch } from "./dom.js";
import { listen } from "./gestures.js";

/** @import {Bar, Boundaries, Key, Marks, Pair, View} from "./api.js" */
/** @import {Gestures} from "./gestures.js" */

/** A set with more points than this is drawn as dust. */
const MOST_DOTS = 64;

/** @param {HTMLCanvasElement} canvas */
const pen = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * @param {View} view
 * @param {Pair} place
 * @returns {Pair}
 */
function pixelOf({ x, y, size }, [a, b]) {
  return [((a - x[0]) / (x[1] - x[0])) * size[0], ((y[1] - b) / (y[1] - y[0])) * size[1]];
}

/**
 * A canvas mishandles huge coordinates, so a far point is pulled in along its ray.
 * @param {View} view
 * @param {Pair[]} places
 */
function pixelsOf(view, places) {
  return places.filter((place) => place.every(Number.isFinite)).map((place) => {
    const [across, down] = pixelOf(view, place);
    const pull = Math.max(1, Math.hypot(across, down) / 1e6);
    return /** @type {Pair} */ ([across / pull, down / pull]);
  });
}

/** @param {Bar} bar */
function shadeBar({ name, colors, labels }) {
  const cells = colors.map((background) => styled(make("i"), { background }));
  const ticks = labels.map(([place, label]) => styled(make("span", {}, label), { left: `${place}%` }));
  return make("div", { className: "shades" }, make("span", {}, name), make("div", {}, ...cells, ...ticks));
}

export class Pane {
  caption = make("b");
  map = make("canvas");
  marks = make("canvas");
  blank = make("p", { className: "blank", hidden: true });
  frame = make("div", { className: "frame", tabIndex: 0, role: "application" }, this.map, this.marks, this.caption, this.blank);
  across = make("div", { className: "axis across", ariaHidden: "true" });
  up = make("div", { className: "axis up", ariaHidden: "true" });
  key = make("div", { className: "key", tabIndex: 0, ariaLabel: "Key", role: "group" });
  element = make("div", { className: "pane" }, make("div", { className: "plot" }, this.up, this.frame, this.across), this.key);
  /** The last pictures as they came, so that moving never blurs them twice. */
  kept = make("canvas");
  /** @type {View | undefined} */
  keptView;

  /** @param {Gestures} gestures */
  constructor(gestures) {
    listen(this.frame, gestures);
  }

  /** @param {string} caption */
  name(caption) {
    this.caption.textContent = caption;
    this.frame.ariaLabel = `Map of ${caption}. The arrow keys move it, + and − zoom, and Enter shows the path from its middle.`;
  }

  /**
   * @param {View} view
   * @param {string[]} names A strip has only the first.
   */
  drawAxes(view, names) {
    drawAxis(this.across, names[0], view.x, this.frame.clientWidth / 100, "left");
    if (names.length > 1) drawAxis(this.up, names[1], view.y, this.frame.clientHeight / 80, "bottom");
    else this.up.replaceChildren();
  }

  /** @param {Key} key */
  explain({ entries, bar, blank }) {
    const items = entries.map(({ colors, caption }) => make("span", {}, ...(colors.length ? [swatch(colors)] : []), caption));
    this.key.replaceChildren(...(bar ? [shadeBar(bar)] : []), make("p", {}, ...items));
    Object.assign(this.blank, { textContent: blank, hidden: !blank });
  }

  /** @param {string} words They follow the key. */
  remark(words) {
    this.key.querySelector(".remark")?.remove();
    this.key.append(make("p", { className: "remark" }, words));
  }

  /**
   * Shows what is kept, moved to this view.
   * @param {View} view
   */
  show(view) {
    [this.map.width, this.map.height] = view.size;
    if (!this.keptView) return;
    const [left, top] = pixelOf(view, [this.keptView.x[0], this.keptView.y[1]]);
    const [right, bottom] = pixelOf(view, [this.keptView.x[1], this.keptView.y[0]]);
    pen(this.map).drawImage(this.kept, left, top, right - left, bottom - top);
  }

  /**
   * Starts a view with a coarse picture. What is kept of the same problem stays, if it is sharper.
   * @param {View} view
   * @param {ImageBitmap} coarse
   * @param {boolean} isSameProblem
   */
  begin(view, coarse, isSameProblem) {
    const growth = this.keptView ? (this.keptView.x[1] - this.keptView.x[0]) / (view.x[1] - view.x[0]) : Infinity;
    this.show(view);
    [this.kept.width, this.kept.height] = view.size;
    pen(this.kept).drawImage(coarse, 0, 0, ...view.size);
    if (isSameProblem && growth < view.size[0] / coarse.width) pen(this.kept).drawImage(this.map, 0, 0);
    this.keptView = view;
    this.show(view);
  }

  /**
   * @param {ImageBitmap} tile
   * @param {number} row
   */
  sharpen(tile, row) {
    for (const canvas of [this.kept, this.map]) pen(canvas).drawImage(tile, 0, row);
  }

  /**
   * @param {View} shown
   * @param {Marks} marks
   * @param {Pair[]} path
   * @param {Boundaries} [boundaries]
   */
  mark(shown, { points, sets }, path, boundaries) {
    /** @type {View} */
    const view = { ...shown, size: [this.frame.clientWidth, this.frame.clientHeight] };
    [this.marks.width, this.marks.height] = view.size.map((side) => Math.round(side * devicePixelRatio));
    const marks = pen(this.marks);
    marks.scale(devicePixelRatio, devicePixelRatio);
    /** @type {(at: Pair, radius: number, fill: string, edge: string, corners?: Pair[]) => void} */
    const dot = (at, radius, fill, edge, corners = []) => {
      marks.beginPath();
      for (const [right, down] of corners) marks.lineTo(at[0] + radius * right, at[1] + radius * down);
      if (!corners.length) marks.arc(...at, radius, 0, 2 * Math.PI);
      marks.closePath();
      Object.assign(marks, { fillStyle: fill, strokeStyle: edge, lineWidth: 1 });
      marks.fill();
      marks.stroke();
    };
    /** @type {(pixels: Pair[], strokeStyle: string, lineWidth: number) => void} */
    const line = (pixels, strokeStyle, lineWidth) => {
      marks.beginPath();
      for (const at of pixels) marks.lineTo(...at);
      Object.assign(marks, { lineJoin: "round", strokeStyle, lineWidth }).stroke();
    };
    for (const { color, isDashed, points: places } of boundaries?.lines ?? []) {
      marks.setLineDash(isDashed ? [5, 4] : []);
      if (color === "#ffffff") line(pixelsOf(view, places), "black", 2.4);
      line(pixelsOf(view, places), color, 1.2);
    }
    marks.setLineDash([]);
    for (const { at, isDrawn, corners } of [...points, ...(boundaries?.points ?? [])]) {
      dot(pixelOf(view, at), 3.5, isDrawn ? "black" : "white", isDrawn ? "white" : "black", corners);
    }
    for (const dots of sets) {
      for (const at of dots) {
        if (dots.length <= MOST_DOTS) dot(pixelOf(view, at), 3.5, "black", "white");
        else Object.assign(marks, { fillStyle: "black" }).fillRect(...pixelOf(view, at), 1.2, 1.2);
      }
    }
    const pixels = pixelsOf(view, path);
    line(pixels, "white", 3);
    line(pixels, "black", 1.2);
    pixels.slice(0, 200).forEach((at, index) => dot(at, index === 0 ? 5 : 2.5, "yellow", "black"));
  }
}
