// The view as a picture, a figure or a config.

import { ask, blobOf } from "./api.js";
import { make } from "./dom.js";

/** @import {Scene} from "./scene.js" */

/** @type {(href: string, download: string) => void} */
const offer = (href, download) => make("a", { href, download }).click();

/**
 * All the panes side by side, with what is marked on them.
 * @param {Scene[]} scenes
 */
export function savePicture(scenes) {
  const panes = scenes.flatMap((scene) => scene.panes);
  const width = panes.reduce((sum, pane) => sum + pane.map.width, 0);
  const canvas = make("canvas", { width, height: Math.max(...panes.map((pane) => pane.map.height)) });
  let left = 0;
  for (const { map, marks } of panes) {
    for (const layer of [map, marks]) canvas.getContext("2d")?.drawImage(layer, left, 0, map.width, map.height);
    left += map.width;
  }
  canvas.toBlob((blob) => blob && offerBlob(blob, "view.png"));
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
function offerBlob(blob, name) {
  const address = URL.createObjectURL(blob);
  offer(address, name);
  URL.revokeObjectURL(address);
}

/**
 * Returns its warnings.
 * @param {Scene} scene
 * @param {"pdf" | "svg"} format
 */
export async function saveFigure(scene, format) {
  const { file, warnings } = await ask("figure", { ...scene.subject(), shades: scene.shades, pdf: format === "pdf" });
  offerBlob(blobOf(file), `view.${format}`);
  return warnings;
}

/** @param {Scene} scene */
export async function saveConfig(scene) {
  const { yaml } = await ask("save", { ...scene.subject(), shades: scene.shades });
  offerBlob(new Blob([yaml], { type: "application/yaml" }), "view.yaml");
}
