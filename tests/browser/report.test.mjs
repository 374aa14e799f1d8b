// A render's page, opened from the disk.

import assert from "node:assert/strict";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertFitsWidth, basins, config, folder, newPage, PHONE, screenshot, WIDE } from "./harness.mjs";

const CIRCLE_AND_LINE = "problem: {equations: [x^2 + y^2 = r^2, y = x + 1], parameters: {r: 5}}\ngrid: {x: [-5, 5], y: [-5, 5], size: 60}\nmethods: [newton, broyden, bfgs]";

async function report(context, yaml, options) {
  basins("render", config("report.yaml", yaml), "--out", "report");
  const home = pathToFileURL(folder).href;
  const page = await newPage(context, home, options);
  await page.goto(`${home}/report/index.html`);
  return page;
}

/** WCAG's ratio between an element's text and the page. */
const contrast = (page, selector) => page.evaluate((selector) => {
  const luminance = (color) => color.match(/\d+/g).slice(0, 3).map((level) => (level / 255) ** 2.2).reduce((sum, level, k) => sum + level * [0.2126, 0.7152, 0.0722][k], 0.05);
  const [ink, paper] = [getComputedStyle(document.querySelector(selector)).color, getComputedStyle(document.body).backgroundColor].map(luminance);
  return ink / paper;
}, selector);

test("it opens with the problem and the findings, and marks each solution where the axes say", async (context) => {
  const page = await report(context, CIRCLE_AND_LINE, WIDE);
  assert.deepEqual(await page.locator(".formula").allTextContents(), ["x2+y2=r2", "y=x+1", "r=5"]);
  assert.match(await page.locator(".opening li").first().textContent(), /^Found 2 solutions, each proved unique/);
  const map = page.locator(".map").first();
  const middle = async (locator) => {
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  };
  // The solutions are (3, 4) and (−4, −3).
  const [upper, lower] = await Promise.all(["(3, 4)", "(−4, −3)"].map((place) => middle(map.getByTitle(place))));
  assert.ok(Math.abs(upper[1] - (await middle(map.locator(".up span", { hasText: /^4$/ })))[1]) < 1.5);
  assert.ok(Math.abs(lower[0] - (await middle(map.locator(".across span", { hasText: "−4" })))[0]) < 1.5);
  const headings = await page.locator(".sortable th").allTextContents();
  assert.deepEqual(await page.locator(".terms").first().locator("dt").allTextContents(), headings.slice(1));
  await screenshot(page, "report", true);
});

test("by keyboard, a map opens large with a slider, and the table sorts", async (context) => {
  const page = await report(context, CIRCLE_AND_LINE, WIDE);
  await page.locator(".marking").focus();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  const sources = () => page.locator("#stage img").evaluateAll((images) => images.map((image) => image.getAttribute("src")));
  assert.deepEqual(await sources(), ["newton.png", "broyden.png"]);
  assert.ok((await page.locator("#stage .frame").boundingBox()).height > 550);
  await page.selectOption("#right", { label: "bfgs" });
  assert.deepEqual(await sources(), ["newton.png", "bfgs.png"]);
  await page.locator("#divide").press("ArrowRight");
  assert.match(await page.locator(".second").evaluate((image) => getComputedStyle(image).clipPath), /51%/);
  await page.keyboard.press("Escape");
  await page.locator("#viewer").waitFor({ state: "hidden" });
  await page.getByRole("button", { name: "Run" }).press("Enter");
  assert.deepEqual(await page.locator(".sortable td:first-child").allTextContents(), ["bfgs", "broyden", "newton"]);
});

test("it reads on a phone, in the dark and on paper", async (context) => {
  for (const yaml of [CIRCLE_AND_LINE, "problem: ikeda\ngrid: 30\nnoise: [0, 0.1]", "problem: henon-attractor\ngrid: 30"]) {
    const page = await report(context, yaml, { ...PHONE, colorScheme: "dark" });
    await assertFitsWidth(page);
    for (const selector of ["h1", ".muted", ".terms dd"]) assert.ok((await contrast(page, selector)) > 4.5, selector);
    await page.setViewportSize({ width: 700, height: 1000 });
    await page.emulateMedia({ media: "print" });
    await assertFitsWidth(page);
    assert.ok((await contrast(page, "h1")) < 1 / 4.5);
  }
});

test("a series plays, stops at a chosen value, and leads from frame to frame", async (context) => {
  const page = await report(context, "problem: {equation: z^2 - c, parameters: {c: [1, 2, 3]}}\ngrid: 30", WIDE);
  await page.getByRole("link", { name: "c = 2" }).waitFor();
  await page.getByLabel("Frame", { exact: true }).fill("2");
  await page.getByRole("button", { name: "Play" }).waitFor();
  assert.match(await page.locator(".map img").getAttribute("src"), /frame-3\/newton.png$/);
  await screenshot(page, "report-series", true);
  await page.getByRole("link", { name: "c = 3" }).click();
  await page.getByText("Previous: c = 2").click();
  await page.locator(".basins td:has(.swatch)", { hasText: "−1.4142" }).waitFor();
  await page.getByText("The whole series").click();
  await page.locator(".player").waitFor();
});
