// Ticks and numbers at any scale and depth of zoom.

import { make, styled } from "./dom.js";

/** @import {Pair} from "./api.js" */

/** With more digits than this, ticks count from a nearby round number, which the axis's name gives. */
const MOST_DIGITS = 6;

/**
 * With the digits that tell it from a number `resolution` away.
 * @param {number} value
 * @param {number} resolution
 */
export function written(value, resolution) {
  if (Math.abs(value) < resolution / 2) return "0";
  const [magnitude, last] = [Math.abs(value), resolution].map((size) => Math.floor(Math.log10(size) + 1e-9));
  const isModerate = magnitude >= -4 && magnitude < 6;
  const text = isModerate ? value.toFixed(Math.min(20, Math.max(0, -last))) : value.toExponential(Math.min(16, Math.max(0, magnitude - last)));
  return text.replace("e+", "e").replaceAll("-", "−");
}

/**
 * Fills an axis of a plot.
 * @param {HTMLElement} axis
 * @param {string} name
 * @param {Pair} range
 * @param {number} count About how many ticks fit.
 * @param {"left" | "bottom"} side
 */
export function drawAxis(axis, name, [low, high], count, side) {
  const rough = (high - low) / Math.max(2, count);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const spacing = decade * ([1, 2, 5].find((multiple) => 1.4 * multiple * decade >= rough) ?? 10);
  const middle = (low + high) / 2;
  const isDeep = Math.abs(middle) > spacing * 10 ** (MOST_DIGITS - 1);
  const base = isDeep ? Math.round(middle / (100 * decade)) * 100 * decade : 0;
  const title = isDeep ? `${name} ${base < 0 ? "+" : "−"} ${written(Math.abs(base), 100 * decade)}` : name;
  const labels = [];
  for (let index = Math.ceil((low - base) / spacing); index * spacing <= high - base && labels.length < 40; index++) {
    const share = (index * spacing - (low - base)) / (high - low);
    labels.push(styled(make("span", {}, written(index * spacing, spacing)), { [side]: `${100 * share}%` }));
  }
  axis.replaceChildren(make("em", { title }, title), ...labels);
}
