import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export const patienceMs = 120_000;

/** Missing where none is on the PATH. */
export const chromiumPath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

export const launchBrowser = () => chromium.launch({
  executablePath: chromiumPath,
  args: [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
  ],
});

/** Opens a tab in a profile of its own. Its `errors` are those of the console, the page's and the worker's. */
export async function newTab(browser, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
  context.setDefaultTimeout(patienceMs);
  const page = await context.newPage();
  page.errors = [];
  context.on("console", (message) => message.type() === "error" && page.errors.push(message.text()));
  context.on("weberror", (fault) => page.errors.push(String(fault.error())));
  return page;
}

/** Waits until an element holds some text. */
export const sees = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

/** Waits until the map shows a frame. */
export const drawn = (page) => page.locator("#map[data-drawn]").waitFor();
