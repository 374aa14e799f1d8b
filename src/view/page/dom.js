// Short ways to find and make elements. Text always goes in as text.

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @template {HTMLElement} Made
 * @param {Made} made
 * @param {Partial<CSSStyleDeclaration>} style
 */
export function styled(made, style) {
  Object.assign(made.style, style);
  return made;
}

/** @param {string[]} colors The shades of one basin. */
export function swatch(colors) {
  const bands = colors.map((color, index) => `${color} 0 ${(100 * (index + 1)) / colors.length}%`);
  const width = colors.length > 1 ? "2em" : "";
  return styled(make("i", { className: "swatch" }), { background: `linear-gradient(to right, ${bands.join()})`, width });
}
