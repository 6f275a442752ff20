import assert from "node:assert/strict";
import { it } from "node:test";
import { drawn, launchBrowser, newTab } from "./browser.js";
import { Daemon } from "./daemon.js";
import { ring } from "./networks.js";

export const phone = { viewport: { width: 360, height: 740 }, hasTouch: true };

// With this view in its address, a test knows where on the screen each of the ring's nodes is.
const view = { x: 10, y: -5, scale: 20 };

export let daemon;
let browser;

export async function startShared() {
  [daemon, browser] = await Promise.all([Daemon.start(), launchBrowser()]);
}

export const stopShared = () => Promise.all([daemon.stop(), browser.close()]);

/** Runs a test in a tab of its own, whose console must stay free of errors. */
export const inTab = (name, steps, options) => it(name, async (test) => {
  const page = await newTab(browser, { viewport: { width: 1120, height: 640 }, ...options });
  try {
    await steps(page, test);
    assert.deepEqual(page.errors, []);
  } finally {
    await page.context().close();
  }
});

/** The browser itself logs each request that fails. */
export function forgive(page, pattern) {
  page.errors = page.errors.filter((error) => !pattern.test(error));
}

export async function ownDaemon(test, ...tokens) {
  const own = await Daemon.start(...tokens);
  test.after(() => own.stop());
  return own;
}

export async function open(page, query, address = daemon.address) {
  await page.goto(`${address}/?${new URLSearchParams(query)}`);
  await drawn(page);
}

export async function openRing(page, query = {}) {
  const network = await daemon.create(ring);
  await open(page, { network, view: Object.values(view).join("_"), ...query });
  return network;
}

export async function clickAt(page, x, y, modifiers) {
  const { width, height } = await page.locator("#map").boundingBox();
  const position = { x: width / 2 + (x - view.x) * view.scale, y: height / 2 + (-y - view.y) * view.scale };
  await page.locator("#map").click({ position, modifiers });
}

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const press = (scope, name) => button(scope, name).click();
export const follow = (page, selector, name) => page.locator(selector).getByRole("link", { name, exact: true }).click();
export const textsOf = (page, selector) => page.locator(selector).allTextContents();
export const revisionOf = async (network) => Number((await daemon.statusOf(network)).cursor.revision);

/** Goes to another network without a reload. */
export const switchTo = (page, network) =>
  page.locator("#networks > li > a", { has: page.getByText(network, { exact: true }) }).click();

/** Waits until an element is on the screen, with nothing over it. */
export const inSight = (page, selector) => page.waitForFunction((wanted) => {
  const element = document.querySelector(wanted);
  const { x = 0, y = 0, width = 0, height = 0 } = element?.getBoundingClientRect() ?? {};
  return element?.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}, selector);
