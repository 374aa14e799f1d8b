// Starts Chromium and the program for the browser tests. `.ci/test-browser` runs them.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { chromium } from "playwright-core";

export const WIDE = { viewport: { width: 1400, height: 860 } };
export const PHONE = { viewport: { width: 375, height: 740 }, hasTouch: true, isMobile: true };

const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
export const folder = mkdtempSync(join(tmpdir(), "basins-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

export const basins = (...words) => execFileSync(process.env.BASINS, words, { cwd: folder, stdio: "pipe" });

export function config(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

/** The address of an explorer that ends with the test. */
export async function serve(context, ...words) {
  const server = spawn(process.env.BASINS, ["view", ...words], { cwd: folder, stdio: ["ignore", "pipe", "ignore"] });
  context.after(async () => {
    // A page that is still drawing would report the server's end as an error.
    await Promise.all(browser.contexts().flatMap((own) => own.pages()).map((page) => page.close()));
    server.kill();
  });
  return String((await once(server.stdout, "data"))[0]).trim();
}

/** The test fails if the page has an error, or asks for anything that is not at `home`. */
export async function newPage(context, home, options = WIDE) {
  const page = await browser.newPage(options);
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && !message.text().includes("status of 422") && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(home) || /^(data|blob):/.test(request.url()) || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  return page;
}

export const screenshot = (page, name, fullPage = false) => page.screenshot({ path: `screenshots/${name}.png`, fullPage });

export async function assertFitsWidth(page) {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width);
}
