// One pass in Firefox. Playwright drives only a build of its own, and Puppeteer the usual one.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";
import { basins, config, folder, serve } from "./harness.mjs";

test("in Firefox a typed flow is drawn, and a series plays from the disk", async (context) => {
  const executablePath = execFileSync("which", [process.env.FIREFOX ?? "firefox-esr"]).toString().trim();
  const browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: { width: 1300, height: 760 } });
  context.after(() => browser.close());
  const [page, faults] = [await browser.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  const shows = (selector, text) => page.waitForFunction((selector, text) => document.querySelector(selector)?.textContent.includes(text), {}, selector, text);

  await page.goto(`${await serve(context)}#gallery`);
  await shows("#suggestions", "Try");
  await page.type("#own-equation", "dx/dt = v; dv/dt = x - x^3 - a*v\n");
  await shows("#measured", "Found 2 attractors");
  await page.screenshot({ path: "screenshots/firefox.png" });

  basins("render", config("series.yaml", "problem: {equation: z^2 - c, parameters: {c: [1, 2]}}\ngrid: 30"), "--out", "series");
  await page.goto(`${pathToFileURL(folder).href}/series/index.html`);
  await shows(".player a", "c = 2");
  assert.deepEqual(faults, []);
});
