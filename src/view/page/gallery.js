// The first page: a field for an equation, and the presets with their pictures.

import { linkTo } from "./address.js";
import { ask, Complaint, wording } from "./api.js";
import { element, make } from "./dom.js";

const SUGGESTIONS = ["sin(z) = z/2", "x^3 - 2x + 2", "x^2 + y^2 = 2; y = exp(x) - 1", "z -> z^2 - 1", "dx/dt = v; dv/dt = x - x^3 - 0.2*v"];

/** @type {Map<string, HTMLImageElement>} The thumbnails that are still to come, the quick ones first. */
const awaited = new Map();

/** @param {AbortSignal} signal */
async function build(signal) {
  const { presets, hasConfig } = await ask("presets", {}, signal);
  const images = presets.map(({ name, title, isFollowed }) => {
    const image = make("img", { alt: "" });
    const card = make("a", { href: linkTo({ preset: name }) }, make("div", {}, image), title);
    element(isFollowed ? "followed" : "solved").append(card);
    return image;
  });
  for (const flows of [false, true]) presets.forEach(({ name, isFlow }, index) => isFlow === flows && awaited.set(name, images[index]));
  element("back").hidden = !hasConfig;
  element("suggestions").append("Try", ...SUGGESTIONS.map((equation) => make("a", { href: linkTo({ equation }) }, equation)));

  const field = /** @type {HTMLInputElement} */ (element("own-equation"));
  element("own").onsubmit = (event) => {
    event.preventDefault();
    const source = { equation: field.value.trim() || field.placeholder };
    ask("open", { ...source, family: linkTo(source) }).then(
      () => (location.hash = linkTo(source)),
      (error) => {
        const [, before, mistake] = (error instanceof Complaint && error.field) || [];
        const place = mistake === undefined ? [] : [make("code", {}, before ?? "", make("mark", {}, mistake))];
        element("own-error").replaceChildren(...place, wording(error) ?? "");
      },
    );
  };
}

/** @param {AbortSignal} signal */
export async function showGallery(signal) {
  [element("gallery").hidden, element("explorer").hidden, document.title] = [false, true, "Basin Atlas"];
  element("own-error").textContent = "";
  if (!element("solved").firstChild) await build(signal);
  for (const [preset, image] of awaited) {
    image.src = (await ask("thumbnail", { preset }, signal)).picture;
    awaited.delete(preset);
  }
}
