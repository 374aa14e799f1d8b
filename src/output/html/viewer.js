// Opens a map large, with a slider between it and another. Without scripts, its link opens the file.

function setUpViewer() {
  /** @param {string} id */
  const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  const viewer = /** @type {HTMLDialogElement} */ (element("viewer"));
  const slider = /** @type {HTMLInputElement} */ (element("divide"));
  const [left, right] = ["left", "right"].map((id) => /** @type {HTMLSelectElement} */ (element(id)));
  /** @type {(figure: Element, selector: string) => HTMLElement} */
  const copy = (figure, selector) => /** @type {HTMLElement} */ (figure.querySelector(selector)?.cloneNode(true));
  /** @type {Element[]} */
  let maps = [];

  const divide = () => viewer.style.setProperty("--divide", `${slider.value}%`);

  function show() {
    const shown = [left, right].filter((chooser) => chooser.value).map((chooser) => maps[Number(chooser.value)]);
    const [plot, frame] = [copy(shown[0], ".plot"), document.createElement("div")];
    const link = /** @type {HTMLElement} */ (plot.querySelector(".frame"));
    const isMarked = !shown[0].closest("article")?.querySelector(".marking:not(:checked)");
    const second = shown.slice(1).map((map) => Object.assign(copy(map, "img"), { className: "second" }));
    frame.className = link.className;
    frame.append(copy(link, "img"), ...second, ...(isMarked ? link.querySelectorAll(".marker") : []));
    frame.onpointerdown = frame.onpointermove = (event) => {
      if (!event.buttons) return;
      const { x, width } = frame.getBoundingClientRect();
      slider.valueAsNumber = (100 * (event.clientX - x)) / width;
      divide();
    };
    link.replaceWith(frame);
    slider.hidden = shown.length < 2;
    plot.append(slider);
    viewer.style.setProperty("--ratio", plot.style.getPropertyValue("--ratio"));
    element("stage").replaceChildren(plot);
    element("captions").replaceChildren(...shown.map((map) => copy(map, "figcaption")));
    divide();
  }

  /** @param {Element} figure */
  function open(figure) {
    maps = [...(figure.parentElement?.querySelectorAll(".map") ?? [])];
    const options = () => maps.map((map, index) => new Option(map.querySelector("b")?.textContent ?? "", String(index)));
    const index = maps.indexOf(figure);
    left.replaceChildren(...options());
    right.replaceChildren(new Option("alone", ""), ...options());
    [left.value, right.value] = [String(index), maps.length > 1 ? String((index + 1) % maps.length) : ""];
    right.hidden = maps.length < 2;
    show();
    viewer.showModal();
  }

  for (const figure of document.querySelectorAll(".map")) {
    figure.querySelector("a")?.addEventListener("click", (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      open(figure);
    });
  }
  left.onchange = right.onchange = show;
  slider.oninput = divide;
}

setUpViewer();
