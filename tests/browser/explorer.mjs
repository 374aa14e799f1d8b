// Drives the explorer in Chromium: `node explorer.mjs PATH/TO/basins PATH/TO/configs/henon.yaml`.
// It needs the package playwright-core. Screenshots go to the working folder.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { chromium } from "playwright-core";

const [basins, config] = process.argv.slice(2);
const server = spawn(basins, ["view", config], { stdio: ["ignore", "pipe", "ignore"] });
process.on("exit", () => server.kill());
const address = String((await once(server.stdout, "data"))[0]).trim();
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
const [errors, requests] = [[], []];
page.on("pageerror", (error) => errors.push(error));
page.on("request", (request) => requests.push(request.url()));

const pictures = () => page.evaluate(() => performance.getEntriesByName("picture").map((mark) => mark.startTime));
/** Does something, and waits for the sharp picture that follows. */
async function sharpAfter(action) {
  const before = (await pictures()).length;
  await action();
  while ((await pictures()).length === before) await page.waitForTimeout(20);
  await page.locator("#status", { hasText: "sharp" }).waitFor();
}
const ranges = async () => (await page.textContent("#window")).match(/-?[\d.]+/g).map(Number);
setTimeout(() => assert.fail("the page hangs"), 120_000).unref();

// The browser is left to finish starting, so that the figure is the page's own.
await page.waitForTimeout(1500);
await sharpAfter(() => page.goto(address));
console.log(`first picture after ${(await pictures())[0].toFixed(0)} ms`);
await sharpAfter(() => page.click("#home"));

const whole = await ranges();
await page.mouse.move(800, 380);
await sharpAfter(() => page.mouse.wheel(0, -300));
const zoomed = await ranges();
assert.ok(Math.abs((zoomed[1] - zoomed[0]) / (whole[1] - whole[0]) - 0.5) < 0.01);
await page.mouse.down();
await sharpAfter(() => page.mouse.move(700, 380));
await page.mouse.up();
assert.ok((await ranges())[0] > zoomed[0]);

await sharpAfter(() => page.selectOption("#second", "bfgs"));
assert.deepEqual(await page.locator(".pane b").allTextContents(), ["newton", "bfgs"]);
await page.mouse.click(600, 300);
await page.locator("#traces", { hasText: /newton .* evaluations.*bfgs .* evaluations/s }).waitFor();
await page.screenshot({ path: "compare.png" });

const equation = page.getByLabel("equation 1");
const typed = await equation.inputValue();
await equation.fill(`${typed} + <b>`);
await page.locator(".error mark").waitFor();
assert.equal(await equation.getAttribute("aria-invalid"), "true");
await page.screenshot({ path: "mistake.png" });
await sharpAfter(() => equation.fill(`${typed} + x^3/10`));
await sharpAfter(() => page.getByLabel("noise σ").fill("0.02"));

const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
await download.saveAs("view.yaml");
execFileSync(basins, ["render", "view.yaml", "--out", "view", "--quiet"]);
const differing = await page.evaluate(async (rendered) => {
  const { document, Image } = globalThis;
  const shown = document.querySelector(".pane canvas");
  const image = Object.assign(new Image(), { src: `data:image/png;base64,${rendered}` });
  await image.decode();
  const copy = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  copy.getContext("2d").drawImage(image, 0, 0);
  const [a, b] = [shown, copy].map((canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data);
  return a.filter((value, index) => value !== b[index]).length;
}, readFileSync("view/newton-sigma-0.02.png", "base64"));
assert.equal(differing, 0);

assert.deepEqual(errors, []);
assert.deepEqual(requests.filter((url) => !url.startsWith(address) && !/^(data|blob):/.test(url)), []);
await browser.close();
server.kill();
