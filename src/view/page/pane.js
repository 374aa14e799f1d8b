// One method's picture, with the solutions and a path drawn over it.

/** @import {Attractor, Pair, Solution, View} from "./api.js" */

/** @typedef {{move: (by: Pair) => void, zoom: (at: Pair, factor: number) => void, click: (at: Pair) => void}} Gestures */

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

export class Pane {
  element = document.createElement("div");
  caption = document.createElement("b");
  map = document.createElement("canvas");
  marks = document.createElement("canvas");
  /** The last pictures as they came, so that moving never blurs them twice. */
  kept = document.createElement("canvas");
  /** @type {View | undefined} */
  keptView;

  /** @param {Gestures} gestures */
  constructor(gestures) {
    this.element.className = "pane";
    this.element.tabIndex = 0;
    this.element.append(this.map, this.marks, this.caption);
    this.listen(gestures);
  }

  /** @param {Gestures} gestures */
  listen(gestures) {
    /** @type {{last: Pair, travelled: number} | undefined} */
    let drag;
    this.element.onpointerdown = (event) => {
      drag = { last: [event.clientX, event.clientY], travelled: 0 };
      this.element.setPointerCapture(event.pointerId);
    };
    this.element.onpointermove = (event) => {
      if (!drag) return;
      /** @type {Pair} */
      const by = [event.clientX - drag.last[0], event.clientY - drag.last[1]];
      if (drag.travelled + Math.hypot(...by) < 4) return;
      drag = { last: [event.clientX, event.clientY], travelled: drag.travelled + Math.hypot(...by) };
      gestures.move(by);
    };
    this.element.onpointerup = (event) => {
      if (drag?.travelled === 0) gestures.click([event.offsetX, event.offsetY]);
      drag = undefined;
    };
    this.element.onpointercancel = () => (drag = undefined);
    this.element.onwheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      gestures.zoom([event.offsetX, event.offsetY], 2 ** Math.max(-1, Math.min(1, pixels / 300)));
    };
    this.element.onkeydown = ({ key }) => {
      /** @type {Record<string, Pair>} */
      const moves = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
      /** @type {Record<string, number>} */
      const zooms = { "+": 0.5, "=": 0.5, "-": 2 };
      if (key in moves) gestures.move(moves[key]);
      if (key in zooms) gestures.zoom([this.map.width / 2, this.map.height / 2], zooms[key]);
    };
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
   * @param {HTMLImageElement} coarse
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
   * @param {HTMLImageElement} tile
   * @param {number} row
   */
  sharpen(tile, row) {
    for (const canvas of [this.kept, this.map]) pen(canvas).drawImage(tile, 0, row);
  }

  /**
   * @param {View} view
   * @param {Solution[]} solutions
   * @param {Attractor[]} attractors
   * @param {Pair[]} path
   */
  mark(view, solutions, attractors, path) {
    [this.marks.width, this.marks.height] = view.size;
    const marks = pen(this.marks);
    /** @type {(at: Pair, radius: number, fill: string, edge: string) => void} */
    const dot = (at, radius, fill, edge) => {
      marks.beginPath();
      marks.arc(...at, radius, 0, 2 * Math.PI);
      Object.assign(marks, { fillStyle: fill, strokeStyle: edge, lineWidth: 1 });
      marks.fill();
      marks.stroke();
    };
    for (const { at } of solutions) if (at) dot(pixelOf(view, at), 3.5, "black", "white");
    for (const { dots } of attractors) {
      for (const at of dots) {
        if (dots.length <= 64) dot(pixelOf(view, at), 3.5, "black", "white");
        else Object.assign(marks, { fillStyle: "black" }).fillRect(...pixelOf(view, at), 1.2, 1.2);
      }
    }
    // A canvas mishandles huge coordinates, so a far point is pulled in along its ray.
    const pixels = path.filter((place) => place.every(Number.isFinite)).map((place) => {
      const [across, down] = pixelOf(view, place);
      const pull = Math.max(1, Math.hypot(across, down) / 1e6);
      return /** @type {Pair} */ ([across / pull, down / pull]);
    });
    for (const line of [{ strokeStyle: "white", lineWidth: 3.5 }, { strokeStyle: "black", lineWidth: 1.5 }]) {
      marks.beginPath();
      for (const at of pixels) marks.lineTo(...at);
      Object.assign(marks, { lineJoin: "round", ...line }).stroke();
    }
    pixels.slice(0, 200).forEach((at, index) => dot(at, index === 0 ? 5 : 2.5, "yellow", "black"));
  }
}
