// The fields and sliders of a config. They outlive each redraw, so that typing and dragging go on.

import { element, make } from "./dom.js";

/** @import {Complaint, Input, Opened} from "./api.js" */

/** @typedef {(path: string[], value: string) => void} OnEdit An empty value stands for the config's own. */

/** The milliseconds after a key before the text is taken. */
const PAUSE = 250;
const SLIDER_STEPS = 1000;

/**
 * A round range about a value, in its own units.
 * @param {number} value
 * @param {boolean} isSigned
 */
function rangeAbout(value, isSigned) {
  const decade = 10 ** Math.floor(Math.log10(Math.abs(value) || 0.5));
  const reach = decade * ([2, 5, 10].find((multiple) => multiple * decade >= 1.4 * (Math.abs(value) || 0.7)) ?? 20);
  return { min: value <= 0 || isSigned ? -reach : 0, max: reach, step: reach / SLIDER_STEPS };
}

/** @param {Input} input */
const holdsFormula = ({ path }) => /^(equations?|where|events|exits|observables|formula|first|start)$/.test(path[path[0] === "methods" ? 2 : 1]);

/** @param {Input} input */
const isASetting = ({ path }) => ["stop", "noise", "picture"].includes(path[0]) || (path[0] === "problem" && path[1] === "wrap");

class Field {
  error = make("p", { className: "error", role: "alert" });
  /** @type {HTMLInputElement[]} */
  sliders = [];
  rails = make("div", { className: "rails" });

  /**
   * @param {Input} input
   * @param {OnEdit} onEdit
   */
  constructor(input, onEdit) {
    const isFormula = holdsFormula(input);
    const text = { spellcheck: false, autocapitalize: "off" };
    this.control = input.choices.length ? make("select") : isFormula ? make("textarea", { ...text, rows: 1 }) : make("input", text);
    if (input.choices.length) {
      const choices = input.choices.map((choice) => new Option(choice, choice));
      this.control.append(...(input.fallback ? [] : [new Option("automatic", "")]), ...choices);
    }
    const label = make("label", { title: input.help }, make("span", {}, input.caption), this.control);
    this.element = make("div", { className: isFormula ? "field formula-field" : "field" }, label, this.rails, this.error);
    this.input = input;
    this.onEdit = onEdit;
    this.timer = 0;
    this.control.oninput = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        this.timer = 0;
        onEdit(input.path, this.control.value.trim());
      }, input.choices.length ? 0 : PAUSE);
    };
  }

  /**
   * @param {Input} input
   * @param {boolean} isForced Whether to replace even what the user is working on.
   */
  update(input, isForced) {
    this.input = input;
    const isBusy = !isForced && (this.timer !== 0 || this.element.contains(document.activeElement));
    if (!isBusy) this.control.value = input.value || (input.choices.length ? input.fallback : "");
    if ("placeholder" in this.control) this.control.placeholder = input.fallback;
    if (this.sliders.length !== input.numbers.length) {
      this.sliders = input.numbers.map((_, part) => this.newSlider(part));
      this.rails.replaceChildren(...this.sliders);
    }
    input.numbers.forEach((value, part) => {
      const slider = this.sliders[part];
      if (!isForced && slider === document.activeElement) return;
      const [low, high] = [Number(slider.min), Number(slider.max)];
      if (!(low <= value && value <= high && low < high) || (value !== 0 && Math.abs(value) < high / SLIDER_STEPS)) {
        const size = input.numbers.length > 1 ? Math.hypot(...input.numbers) : value;
        for (const [name, end] of Object.entries(rangeAbout(size, input.numbers.length > 1))) slider.setAttribute(name, end.toPrecision(3));
        slider.title = `${Number(slider.min)} to ${Number(slider.max)}. Type a value to go beyond.`;
      }
      slider.valueAsNumber = value;
    });
  }

  /** @param {number} part */
  newSlider(part) {
    const { caption, numbers, path } = this.input;
    const name = numbers.length > 1 ? `${["Re", "Im"][part]} ${caption}` : caption;
    const slider = make("input", { type: "range", ariaLabel: `slider for ${name}` });
    slider.oninput = () => {
      const [re, im] = this.input.numbers.map((value, index) => (index === part ? Number(slider.value) : value));
      this.control.value = im === undefined ? String(re) : `${re} ${im < 0 ? "-" : "+"} ${Math.abs(im)}*i`;
      this.onEdit(path, this.control.value);
    };
    return slider;
  }
}

export class Form {
  /** @type {Map<string, Field>} */
  fields = new Map();
  /** The folded options of each of the two methods. */
  options = [0, 1].map(() => make("details", {}, make("summary", {}, "options"), make("div")));

  /** @param {OnEdit} onEdit */
  constructor(onEdit) {
    this.onEdit = onEdit;
  }

  /**
   * @param {Opened} opened
   * @param {boolean} isForced Whether to replace even what the user is working on.
   */
  show({ inputs, methods, typeset, mayGrow }, isForced) {
    element("typeset").innerHTML = typeset;
    this.fields = new Map(inputs.map((input) => {
      const name = JSON.stringify(input.path);
      const field = this.fields.get(name) ?? new Field(input, this.onEdit);
      field.update(input, isForced);
      return [name, field];
    }));
    /** @type {(belongs: (input: Input) => boolean) => HTMLElement[]} */
    const those = (belongs) => [...this.fields.values()].filter((field) => belongs(field.input)).map((field) => field.element);
    const formulas = those((input) => input.path[0] !== "methods" && holdsFormula(input));
    // Many formulas would push the sliders out of sight.
    const isEdited = element("formulas").contains(document.activeElement);
    if (element("formula-fields").childElementCount !== formulas.length) element("formulas").toggleAttribute("open", isEdited || formulas.length <= 2);
    fill(element("formula-fields"), formulas);
    element("counting").hidden = !mayGrow;
    element("remove-equation").hidden = inputs.filter(({ path }) => path[1] === "equations").length < 2;
    fill(element("parameter-fields"), those((input) => ["problem", "grid"].includes(input.path[0]) && !holdsFormula(input) && !isASetting(input)));
    fill(element("setting-fields"), those(isASetting));
    ["first-fields", "second-fields"].forEach((id, index) => {
      /** @type {(input: Input) => boolean} */
      const isOwn = ({ path }) => path[0] === "methods" && methods.indexOf(path[1]) === index;
      const folded = those((input) => isOwn(input) && input.help !== "");
      fill(/** @type {HTMLElement} */ (this.options[index].lastChild), folded);
      fill(element(id), [...those((input) => isOwn(input) && input.help === ""), ...(folded.length ? [this.options[index]] : [])]);
    });
  }

  clearErrors() {
    for (const { control, error } of this.fields.values()) [control.ariaInvalid, error.textContent] = [null, ""];
  }

  /**
   * Marks a mistake in its field, and returns whether it has one.
   * @param {Complaint} complaint
   * @param {string} [typed] The text with the mistake, if the field was opened with another.
   */
  complain(complaint, typed) {
    const [path, before, mistake] = complaint.field ?? [[], "", ""];
    const field = this.fields.get(JSON.stringify(path));
    if (!field) return false;
    if (typed !== undefined && field.timer === 0 && field.control !== document.activeElement) field.control.value = typed;
    const after = field.control.value.trim().slice(before.length + mistake.length);
    field.control.ariaInvalid = "true";
    field.error.replaceChildren(make("code", {}, before, make("mark", {}, mistake), after), complaint.message);
    field.element.closest("details")?.setAttribute("open", "");
    if (complaint.message.startsWith("unknown name") && /^[\p{L}_][\p{L}\d_]*$/u.test(mistake)) {
      const onclick = () => this.onEdit(["problem", "parameters", mistake], "1");
      field.error.append(make("button", { onclick }, `Add a slider for ${mistake}`));
    }
    field.error.scrollIntoView({ block: "nearest" });
    return true;
  }
}

/**
 * Moving an element would take the focus from it, so those that stay are left in place.
 * @param {HTMLElement} parent
 * @param {HTMLElement[]} children
 */
function fill(parent, children) {
  for (const child of [...parent.children]) if (!children.some((own) => own === child)) child.remove();
  children.forEach((child, index) => parent.children[index] === child || parent.insertBefore(child, parent.children[index] ?? null));
}

/** The value of the choice that adds a method. No label is blank. */
export const NEW_METHOD = " ";

/**
 * Lists the config's methods, and the built-in ones that apply.
 * @param {Opened} opened
 * @param {string[]} applicable
 * @param {string[]} changed Those that the user has typed or given options.
 */
export function offerMethods({ methods, labels: own, newMethod, isParametric }, applicable, changed) {
  const labels = [...new Set([...own, ...changed])];
  /** @type {(label: string, names: string[]) => HTMLElement[]} */
  const group = (label, names) => (names.length ? [make("optgroup", { label }, ...names.map((name) => new Option(name, name)))] : []);
  const others = applicable.filter((name) => !labels.includes(name));
  ["first", "second"].forEach((id, index) => {
    const chooser = /** @type {HTMLSelectElement} */ (element(id));
    const offer = JSON.stringify([labels, others, newMethod]);
    if (chooser.dataset.offer !== offer) {
      chooser.dataset.offer = offer;
      chooser.replaceChildren(
        ...(index ? [new Option("compare with…", "")] : []),
        ...group("In this config", labels),
        ...group("Add a method", others),
        // It comes last, so that the arrow keys reach every method without choosing it.
        ...(newMethod ? [new Option("type your own…", NEW_METHOD)] : []),
      );
    }
    chooser.value = methods[index] ?? "";
  });
  // A parameter plane has its dynamical plane beside it.
  element("comparing").hidden = (isParametric && methods.length < 2) || (labels.length + others.length < 2 && !newMethod);
}
