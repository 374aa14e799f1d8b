// The explorer, as a user meets it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertFitsWidth, basins, config, folder, newPage, PHONE, screenshot, serve, WIDE } from "./harness.mjs";

const SMALL = { viewport: { width: 1150, height: 600 } };

const pictures = (page) => page.evaluate(() => performance.getEntriesByName("picture").length);

/** Does something, and waits for the sharp picture that follows. */
async function sharpAfter(page, action) {
  const before = await pictures(page);
  await action();
  await page.waitForFunction((before) => performance.getEntriesByName("picture").length > before, before);
  await page.locator("#status", { hasText: "sharp" }).waitFor();
}

async function explore(context, fragment, options = SMALL, ...words) {
  const address = await serve(context, ...words);
  const page = await newPage(context, address, options);
  await sharpAfter(page, () => page.goto(address + fragment));
  return page;
}

/** The coordinates that the page shows for a place in its first pane, given as shares of the sides. */
async function coordinatesAt(page, across, down) {
  const { x, y, width, height } = await page.locator(".frame").first().boundingBox();
  await page.mouse.move(x + across * width + 1, y + down * height);
  await page.mouse.move(x + across * width, y + down * height);
  return (await page.textContent("#cursor")).replaceAll("−", "-").split(", ").map((term) => Number(term.split(" = ")[1]));
}

const spanOf = async (page) => 2 * ((await coordinatesAt(page, 0.75, 0.5))[0] - (await coordinatesAt(page, 0.25, 0.5))[0]);
const assertNear = (found, expected, slack) => assert.ok(Math.abs(found - expected) <= slack, `${found} is not ${expected}`);
const offered = (page) => page.locator("#measured:not([aria-busy]) table").waitFor().then(() => page.locator("#first option").allTextContents());

async function saved(page, button) {
  await page.click("#saving summary");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return readFileSync(path);
}

test("without a config, a gallery leads to a preset or to a typed equation", async (context) => {
  const address = await serve(context);
  const page = await newPage(context, address, SMALL);
  await page.goto(address);
  await page.locator(".cards img[src]").nth(2).waitFor();
  assert.equal(await page.locator(".cards a").count(), 29);
  await sharpAfter(page, () => page.getByText("z³ − 1").click());
  assert.equal(await page.locator("#typeset msup").textContent(), "z3");
  await page.goBack();
  await page.getByLabel("Your equation").fill("z^2 +");
  await page.keyboard.press("Enter");
  await page.locator("#own-error", { hasText: "ends where a value should follow" }).waitFor();
  await page.getByLabel("Your equation").fill("x^2 + y^2 = 25; y = x + 1");
  await sharpAfter(page, () => page.keyboard.press("Enter"));
  await page.locator(".certificate", { hasText: "(3, 4)" }).getByText("unique").waitFor();
});

test("the cursor reads the axes; the address keeps the view, and Back undoes", async (context) => {
  const page = await explore(context, "", SMALL, config("volts.yaml", "problem: [u^2 = 4e6, v = 3e-6]\ngrid: {x: [-4000, 4000], y: [0, 8e-6]}"));
  const [u, v] = await coordinatesAt(page, 0.75, 0.25);
  assertNear(u, 2000, 30);
  assertNear(v, 6e-6, 5e-8);
  assert.ok((await page.locator(".across span").allTextContents()).includes("−2000"));
  await sharpAfter(page, () => page.mouse.wheel(0, -300));
  await page.waitForURL(/view=/);
  assertNear(await spanOf(page), 4000, 50);
  assertNear((await coordinatesAt(page, 0.75, 0.25))[0], 2000, 30);
  await page.reload();
  await page.locator("#status", { hasText: "sharp" }).waitFor();
  assertNear(await spanOf(page), 4000, 50);
  await sharpAfter(page, () => page.goBack());
  assertNear(await spanOf(page), 8000, 100);
  await page.locator(".frame").focus();
  await sharpAfter(page, () => page.keyboard.press("+"));
  assertNear(await spanOf(page), 4000, 50);
  await page.keyboard.press("Enter");
  await page.locator("#traces", { hasText: /newton .* evaluations/ }).waitFor();
});

test("a mistake is marked, an unknown name becomes a slider, and that redraws as it moves", async (context) => {
  const page = await explore(context, "#preset=cubic");
  const equation = page.getByLabel("equation", { exact: true });
  await equation.fill("z^2 + <b>");
  await page.locator(".error mark").waitFor();
  assert.equal(await equation.getAttribute("aria-invalid"), "true");
  await equation.fill("z^2 - a");
  await sharpAfter(page, () => page.getByText("Add a slider for a").click());
  const { x, y, width, height } = await page.getByLabel("slider for a").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  for (const share of [0.7, 1.1]) await sharpAfter(page, () => page.mouse.move(x + share * width, y + height / 2));
  await page.locator(".certificate", { hasText: "(1.4142, 0)" }).waitFor();
  await page.mouse.up();
  await page.waitForURL(/problem\.parameters\.a=2/);
});

test("only the methods and the options that apply are offered", async (context) => {
  const page = await explore(context, "#preset=cubic");
  const scalar = await offered(page);
  assert.ok(scalar.includes("laguerre") && !scalar.includes("picard") && !scalar.includes("dynamics"));
  await page.getByText("options").click();
  assert.equal(await page.getByLabel("c1").count(), 0);
  await sharpAfter(page, () => page.getByLabel("line search").selectOption("interpolating"));
  assert.equal(await page.getByLabel("c1").getAttribute("placeholder"), "0.0001");

  await sharpAfter(page, () => page.evaluate(() => (location.hash = "preset=henon-classic")));
  const ofMaps = await offered(page);
  assert.ok(ofMaps.includes("dynamics") && ofMaps.includes("halley") && !ofMaps.includes("laguerre"));
  await sharpAfter(page, () => page.selectOption("#first", "dynamics"));
  assert.equal(await page.getByLabel(/^(noise|period)/).count(), 0);
});

test("a typed method runs beside another, and a blank picture is explained", async (context) => {
  const page = await explore(context, "#preset=cubic");
  await sharpAfter(page, () => page.selectOption("#second", { label: "type your own…" }));
  assert.deepEqual(await page.locator(".frame b").allTextContents(), ["newton", "mine"]);
  await sharpAfter(page, () => page.getByLabel("formula").fill("u = f(z)/f'(z); z - u/(1 - u*f''(z)/(2*f'(z)))"));
  await page.locator("#measured tr", { hasText: /^Order.*2\.00\s*3\.00$/ }).waitFor();
  assert.equal(await page.locator(".blank:visible").count(), 0);
  await sharpAfter(page, () => page.getByLabel("formula").fill("z^4 + 9 + f(z)^2"));
  assert.match(await page.locator(".blank:visible").textContent(), /of the starts overflow/);
});

test("a pixel of a parameter plane opens its dynamical plane", async (context) => {
  const page = await explore(context, "#preset=mandelbrot&start=-1,0");
  await page.locator(".frame b", { hasText: "dynamics, c = −1 + 0" }).waitFor();
  await page.locator("#traces", { hasText: "period 2" }).waitFor();
  await coordinatesAt(page, 0.99, 0.5);
  await page.mouse.down();
  await page.mouse.up();
  // Beyond c = 1/4 the critical orbit escapes.
  await page.locator(".scene + .scene b", { hasText: "c = 0.7" }).waitFor();
  await page.locator("#traces", { hasText: "escape" }).waitFor();
});

/** Saves the config, renders it, and counts the bytes in which this map differs from the page's. */
async function differingFromSaved(page, map) {
  await saved(page, "#save-config");
  basins("render", "view.yaml", "--out", "view");
  return page.evaluate(async (rendered) => {
    const shown = document.querySelector(".frame canvas");
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${rendered}` });
    await image.decode();
    const copy = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
    copy.getContext("2d").drawImage(image, 0, 0);
    const [a, b] = [shown, copy].map((canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data);
    return a.filter((value, index) => value !== b[index]).length;
  }, readFileSync(join(folder, "view", map), "base64"));
}

test("a flow's saved config renders the same pixels, after an edit and a zoom", async (context) => {
  // The page draws the attractors on a layer of their own.
  const page = await explore(context, `#equation=${encodeURIComponent("dx/dt = v; dv/dt = x - x^3 - d*v")}&picture.attractors=false`);
  await sharpAfter(page, () => page.getByLabel("slider for d").press("PageDown"));
  await coordinatesAt(page, 0.8, 0.2);
  await sharpAfter(page, () => page.mouse.wheel(0, -600));
  assert.equal(await differingFromSaved(page, "dynamics.png"), 0);
});

test("the saved config renders the same pixels; a picture and a figure are saved too", async (context) => {
  const page = await explore(context, "#preset=henon&method=newton&method=broyden&noise.sigma=0.02");
  assert.equal(await differingFromSaved(page, "newton-sigma-0.02.png"), 0);
  const side = await page.locator(".frame canvas").first().evaluate((canvas) => canvas.width);
  assertNear((await saved(page, "#save-png")).readUInt32BE(16), 2 * side, 1);
  assert.match(String(await saved(page, "#save-pdf")), /^%PDF/);
  assert.match(String(await saved(page, "#save-svg")), /aria-label="[^"]*broyden/);
});

test("on a phone it fits, and a pinch zooms", async (context) => {
  const page = await explore(context, "#preset=cubic", PHONE);
  await assertFitsWidth(page);
  const before = await spanOf(page);
  const { x, y, width, height } = await page.locator(".frame").boundingBox();
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...offsets) => session.send("Input.dispatchTouchEvent", {
    type,
    touchPoints: offsets.map((offset, id) => ({ id, x: x + width / 2 + offset, y: y + height / 2 })),
  });
  await sharpAfter(page, async () => {
    await touch("touchStart", -30, 30);
    await touch("touchMove", -90, 90);
    await touch("touchEnd");
  });
  assertNear((await spanOf(page)) / before, 1 / 3, 0.02);
  await screenshot(page, "explorer-phone");
});

test("a user's text stays text", async (context) => {
  const text = "<img src=x onerror=alert(1)>";
  const yaml = `title: ${text}\nproblem: {kind: map, equations: [x/2, y/2], exits: {${text}: x > 1}}\nmethods: [{name: dynamics, label: ${text}}]`;
  const page = await explore(context, "", SMALL, config("text.yaml", yaml));
  await page.locator(".certificate", { hasText: text }).waitFor();
  assert.ok((await page.textContent("#typeset")).includes(text));
  assert.equal(await page.locator("#explorer img").count(), 0);
});

test("a switch shows the proved pixels, or says why there are none", async (context) => {
  const page = await explore(context, "#preset=julia");
  await sharpAfter(page, () => page.getByLabel("Prove").check());
  assert.ok(parseFloat(await page.textContent(".remark")) > 85);
  await page.getByText("undecided").waitFor();
  await screenshot(page, "explorer-proved");
  await page.waitForURL(/proved=1/);
  await sharpAfter(page, () => page.goto(page.url().replace("preset=julia", "equation=z^2-1&method=armijo")));
  assert.match(await page.textContent(".remark"), /Nothing is proved: .*line search/);
  await sharpAfter(page, () => page.getByLabel("Prove").uncheck());
  assert.equal(await page.locator(".remark").count(), 0);
});

test("a click on the diagram shows that parameter's basins, with their manifolds", async (context) => {
  const yaml = "problem: {kind: map, parameters: {a: 0.5}, equations: [1 - a*x^2 + y, 0.3*x]}\ngrid: {x: [-3, 3], y: [-3, 3]}\n";
  const page = await explore(context, "", WIDE, config("henon.yaml", `${yaml}continuation: {parameter: a, range: [0, 1]}`));
  await page.getByText("Follow the branches").click();
  await page.getByText("with 2 bifurcations; 2 proved").waitFor();
  // The cursor stands at the config's own value, which is the middle of the range.
  await page.locator("#diagram img").evaluate((image) => image.decode());
  const { x, y } = await page.locator("#diagram i").boundingBox();
  await page.mouse.click(x + 1, y + 50);
  await page.waitForURL(/parameters\.a=/);
  const field = page.locator("#parameter-fields input").first();
  assertNear(Number(await field.inputValue()), 0.5, 0.01);
  await page.mouse.click(x - 80, y + 50);
  await page.locator(".key", { hasText: "point at" }).waitFor();
  assert.ok(Number(await field.inputValue()) < 0.3675);
  await page.getByLabel("Manifolds").check();
  await page.getByText("Stable manifolds are black").waitFor();
  await screenshot(page, "explorer-diagram");
});

test("the gallery takes each kind of problem, and asks for no key", async (context) => {
  const address = await serve(context);
  const page = await newPage(context, address, WIDE);
  const cases = [
    ["dx/dt = v; dv/dt = x - x^3 - 0.2*v", /point at \(−?1, 0\): \d+%.*point at \(−?1, 0\)/],
    ["x_{n+1} = 1 - 1.4*x_n^2 + y_n; y_{n+1} = 0.3*x_n", /chaos/],
    ["z -> z^2 - 1", /period 2/],
    ["(1-x)^2 + 100*(y-x^2)^2", /\(1, 1\)/],
    ["x^3 - a*x", /\(−1\)/, "a"],
    ["x^2 + y^2 = r; y = x", /\(0.7071, 0.7071\)/, "r"],
    ["x^2 + y^2 = r^2; y = x; r = 2", /\(1.4142, 1.4142\)/, "r"],
    ["x -> r x (1 - x); r = 2", /point at \(0.5\)/, "r"],
    ["u -> 1 - a u^2 + v; v -> 0.3 u; a = 1.4", /chaos/, "a"],
    ["z^2 + c", /−i: 50%/, "c"],
  ];
  for (const [equation, key, parameter] of cases) {
    await page.goto(`${address}#gallery`);
    await page.getByLabel("Your equation").fill(equation);
    await sharpAfter(page, () => page.getByText("Draw it").click());
    assert.match(await page.textContent(".key"), key);
    if (parameter) await page.getByLabel(`slider for ${parameter}`).waitFor();
  }
});

test("a variable can be made an angle, and a slice can be moved", async (context) => {
  const page = await explore(context, `#equation=${encodeURIComponent("sin(x) = 0; y = 0; z = 1")}`, WIDE);
  await page.getByRole("heading", { name: "Settings" }).click();
  await sharpAfter(page, () => page.getByLabel("wrap x").fill("-1, 2*pi - 1"));
  await page.locator("#measured", { hasText: "Found 2 solutions" }).waitFor();
  await sharpAfter(page, () => page.getByLabel("z at", { exact: true }).fill("1.5"));
  assert.match(String(await saved(page, "#save-config")), /at: \{z: 1.5\}/);
});

test("a long key is whole on a phone", async (context) => {
  const page = await explore(context, `#equation=${encodeURIComponent("z^7 - 1")}`, PHONE);
  assert.ok(await page.locator(".key").evaluate((key) => key.scrollHeight <= key.clientHeight));
});

test("the heading follows the equations, which may be added and removed", async (context) => {
  const page = await explore(context, "#equation=x^2%2By^2=2;y=x", WIDE);
  await page.getByLabel("equation 2").fill("y = k*x");
  await sharpAfter(page, () => page.getByText("Add a slider for k").click());
  await page.locator("#title", { hasText: "k*x" }).waitFor();
  await page.getByText("Add an equation").click();
  await page.locator(".certificate", { hasText: "(1, 1, 0)" }).waitFor();
  await page.getByText("Remove the last").click();
  await page.getByLabel("slider for z", { exact: true }).waitFor();
  assert.equal(await page.getByLabel("equation 3").count(), 0);
});

test("a mistake blocks nothing, and is still marked after a reload", async (context) => {
  const page = await explore(context, "#preset=cubic");
  await sharpAfter(page, () => page.selectOption("#first", { label: "type your own…" }));
  await page.getByLabel("formula").fill("z - f(z)/");
  await page.locator(".error code").waitFor();
  await sharpAfter(page, () => page.selectOption("#first", "newton"));
  await sharpAfter(page, () => page.selectOption("#first", "mine"));
  await page.waitForURL(/method=mine/);
  for (const action of [() => {}, () => page.reload()]) {
    await action();
    await page.locator("#status", { hasText: "sharp" }).waitFor();
    await page.locator(".error code").waitFor();
    assert.equal(await page.getByLabel("formula").inputValue(), "z - f(z)/");
  }
});

test("a value that takes long is dropped for the next, and the first colours come back", async (context) => {
  const yaml = "problem: {parameters: {F: 0.3}, equations: [dx/dt = v, dv/dt = -0.1*v - x - x^3 + F*cos(1.5*t)]}\ngrid: {x: [-3, 3], y: [-3, 3]}";
  const page = await explore(context, "", SMALL, config("forced.yaml", yaml));
  const [field, swatches] = [page.locator("#parameter-fields input").first(), () => page.locator(".key .swatch").evaluateAll((all) => all.map((one) => one.style.background))];
  const first = await swatches();
  for (const value of ["0.01", "2"]) await sharpAfter(page, () => field.fill(value));
  await field.fill("1e9");
  await page.locator("#status", { hasText: "working" }).waitFor();
  await sharpAfter(page, () => field.fill("0.30"));
  assert.deepEqual(await swatches(), first);
});
