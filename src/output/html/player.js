// Plays the frames of a series, with a slider and a pause. Without scripts, the maps are animations.

/** The milliseconds for which a frame is shown. */
const FRAME_TIME = 600;

/** @param {HTMLElement} player */
function setUpPlayer(player) {
  const [button, slider, link] = /** @type {[HTMLButtonElement, HTMLInputElement, HTMLAnchorElement]} */ ([...player.children]);
  const article = /** @type {HTMLElement} */ (player.closest("article"));
  const frames = /** @type {HTMLAnchorElement[]} */ ([...article.querySelectorAll(".frames a")]);
  const maps = [...article.querySelectorAll(".map .frame img")].map((image) => ({ image, file: image.getAttribute("src") }));
  let timer = 0;

  function show() {
    const { href, textContent } = frames[slider.valueAsNumber];
    for (const { image, file } of maps) image.setAttribute("src", new URL(String(file), href).href);
    Object.assign(link, { href, textContent: `${player.dataset.parameter} = ${textContent?.trim()}` });
  }

  /** @param {boolean} isPlaying */
  function play(isPlaying) {
    clearInterval(timer);
    const advance = () => {
      slider.valueAsNumber = (slider.valueAsNumber + 1) % frames.length;
      show();
    };
    timer = isPlaying ? setInterval(advance, FRAME_TIME) : 0;
    button.textContent = isPlaying ? "Pause" : "Play";
  }

  // What stands under a map is of the first frame alone.
  for (const caption of article.querySelectorAll(".map figcaption > .muted")) caption.remove();
  [slider.max, player.hidden] = [String(frames.length - 1), false];
  button.onclick = () => play(!timer);
  slider.oninput = () => {
    play(false);
    show();
  };
  show();
  play(!matchMedia("(prefers-reduced-motion)").matches);
}

document.querySelectorAll(".player").forEach((player) => setUpPlayer(/** @type {HTMLElement} */ (player)));
