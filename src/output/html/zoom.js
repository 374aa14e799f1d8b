// Shows a pyramid of tiles in each element of class "zoom", loading only those in view.

/** @param {HTMLElement} frame */
function showPyramid(frame) {
  const [tile, width, height] = ["tile", "width", "height"].map((key) => Number(frame.dataset[key]));
  const top = Math.ceil(Math.log2(Math.max(width, height)));
  const fitting = () => Math.min(frame.clientWidth / width, frame.clientHeight / height);
  // The screen's pixels for one of the picture's, and the picture's pixel at the frame's centre.
  let [scale, x, y] = [fitting(), width / 2, height / 2];
  /** @type {Map<string, HTMLImageElement>} */
  const shown = new Map();

  function draw() {
    [x, y] = [Math.max(0, Math.min(x, width)), Math.max(0, Math.min(y, height))];
    const [left, upper] = [x - frame.clientWidth / 2 / scale, y - frame.clientHeight / 2 / scale];
    const sharp = Math.max(0, Math.min(top, top + Math.ceil(Math.log2(scale * window.devicePixelRatio))));
    const unused = new Set(shown.keys());
    // Coarser levels stay underneath while the sharp one loads.
    for (let level = Math.max(0, sharp - 2); level <= sharp; level++) {
      const span = tile * 2 ** (top - level);
      for (let row = Math.max(0, Math.floor(upper / span)); row * span < Math.min(height, 2 * y - upper); row++) {
        for (let column = Math.max(0, Math.floor(left / span)); column * span < Math.min(width, 2 * x - left); column++) {
          const name = `${level}/${column}_${row}.png`;
          const image = shown.get(name) ?? frame.appendChild(Object.assign(document.createElement("img"), { src: `${frame.dataset.tiles}/${name}`, alt: "" }));
          const [a, b] = [column, column + 1].map((edge) => Math.round((Math.min(edge * span, width) - left) * scale));
          const [c, d] = [row, row + 1].map((edge) => Math.round((Math.min(edge * span, height) - upper) * scale));
          const rendering = scale > 1 ? "pixelated" : "auto";
          image.style.cssText = `left:${a}px;top:${c}px;width:${b - a}px;height:${d - c}px;z-index:${level};image-rendering:${rendering}`;
          shown.set(name, image);
          unused.delete(name);
        }
      }
    }
    for (const name of unused) {
      shown.get(name)?.remove();
      shown.delete(name);
    }
  }

  /**
   * @param {number} factor
   * @param {number[]} fixed The place that stays, from the frame's centre.
   */
  function zoom(factor, [right, down]) {
    const next = Math.max(fitting(), Math.min(scale * factor, Math.max(16, fitting())));
    [x, y, scale] = [x + right / scale - right / next, y + down / scale - down / next, next];
    draw();
  }

  /** @param {number[]} by */
  function move([right, down]) {
    [x, y] = [x - right / scale, y - down / scale];
    draw();
  }

  frame.onwheel = (event) => {
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.3 : 1 / 1.3, [event.offsetX - frame.clientWidth / 2, event.offsetY - frame.clientHeight / 2]);
  };
  frame.onpointerdown = (event) => frame.setPointerCapture(event.pointerId);
  frame.onpointermove = (event) => event.buttons && move([event.movementX, event.movementY]);
  frame.onkeydown = (event) => {
    const by = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (by) move(by);
    if (factor) zoom(factor, [0, 0]);
    if (by || factor) event.preventDefault();
  };
  window.addEventListener("resize", () => zoom(1, [0, 0]));
  draw();
}

document.querySelectorAll(".zoom").forEach((frame) => showPyramid(/** @type {HTMLElement} */ (frame)));
