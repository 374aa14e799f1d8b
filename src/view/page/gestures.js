// Turns drags, pinches, the wheel and keys into moves of a view. Places are in CSS pixels.

/** @import {Pair} from "./api.js" */

/**
 * @typedef {object} Gestures
 * @property {(at: Pair, factor: number, by: Pair) => void} transform Scales the size of a pixel about a place, and moves the picture.
 * @property {(at: Pair) => void} click
 * @property {(at: Pair | undefined) => void} hover
 */

/** A press that moves fewer pixels than this is a click. */
const SLACK = 4;
/** @type {Record<string, Pair>} */
const MOVES = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 0.5, "=": 0.5, "-": 2 };

/**
 * @param {HTMLElement} frame
 * @param {Gestures} gestures
 */
export function listen(frame, gestures) {
  /** @type {Map<number, Pair>} */
  const pointers = new Map();
  let isClick = false;
  /** @type {(event: MouseEvent) => Pair} */
  const placeOf = (event) => {
    const { x, y } = frame.getBoundingClientRect();
    return [event.clientX - x, event.clientY - y];
  };
  const grip = () => {
    const [first, second = first] = pointers.values();
    const middle = /** @type {Pair} */ ([0, 1].map((axis) => (first[axis] + second[axis]) / 2));
    return { middle, spread: Math.max(1, Math.hypot(first[0] - second[0], first[1] - second[1])) };
  };

  frame.onpointerdown = (event) => {
    if (event.button !== 0) return;
    pointers.set(event.pointerId, placeOf(event));
    isClick = pointers.size === 1;
    frame.setPointerCapture(event.pointerId);
  };
  frame.onpointermove = (event) => {
    const [last, now] = [pointers.get(event.pointerId), placeOf(event)];
    if (last && !(isClick && Math.hypot(now[0] - last[0], now[1] - last[1]) < SLACK)) {
      const before = grip();
      pointers.set(event.pointerId, now);
      const after = grip();
      isClick = false;
      gestures.transform(before.middle, before.spread / after.spread, [after.middle[0] - before.middle[0], after.middle[1] - before.middle[1]]);
    }
    gestures.hover(now);
  };
  frame.onpointerup = frame.onpointercancel = (event) => {
    if (pointers.delete(event.pointerId) && isClick && event.type === "pointerup") gestures.click(placeOf(event));
  };
  frame.onpointerleave = (event) => event.pointerType === "mouse" && gestures.hover(undefined);
  frame.onwheel = (event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as small turns of the wheel with Ctrl held.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 4 : 1);
    gestures.transform(placeOf(event), 2 ** Math.max(-1, Math.min(1, pixels / 300)), [0, 0]);
  };
  frame.onkeydown = (event) => {
    /** @type {Pair} */
    const middle = [frame.clientWidth / 2, frame.clientHeight / 2];
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter") gestures.click(middle);
    else if (event.key in MOVES || event.key in ZOOMS) gestures.transform(middle, ZOOMS[event.key] ?? 1, MOVES[event.key] ?? [0, 0]);
    else return;
    event.preventDefault();
  };
}
