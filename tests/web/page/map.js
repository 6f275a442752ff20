import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { join, link } from "../support/networks.js";
import { clickAt, daemon, inTab, open, openRing, press, textsOf } from "../support/tabs.js";

/** Has the worker paint again, and gives each name of that frame with its box. */
async function namesOn(page) {
  const [worker] = page.workers();
  await worker.evaluate(() => {
    const { prototype } = OffscreenCanvasRenderingContext2D;
    const [{ fillText }, names] = [prototype, []];
    self.painted = new Promise((resolve) => (prototype.fillText = function (text, x, y) {
      names.push({ text, font: this.font, left: x, right: x + this.measureText(text).width, y });
      fillText.call(this, text, x, y);
      resolve(names);
    }));
  });
  await press(page, "Dark theme");
  return worker.evaluate(() => self.painted);
}

export function map() {
  inTab("says how a clicked node reaches the root, why one waits, and the path between two", async (page) => {
    await openRing(page);
    await clickAt(page, 20, 0);
    await sees(page, "#details", /Far Isle.*Waiting in uplinks.*No usable path/);
    await clickAt(page, 20, 10);
    await sees(page, "#details", "3 hops to hub");

    await clickAt(page, 0, 0, ["Shift"]);

    await sees(page, "#path", "Capacity 25 over 3 hops");
    assert.deepEqual(await textsOf(page, "#path li"), ["spur", "corner", "north", "hub"]);
  });

  inTab("names what has room, each nearest to its own node, and marks a guessed place", async (page) => {
    const crowd = Array.from({ length: 900 }, (_, at) => [`crowd-${at}`, (at % 30) * 5, Math.floor(at / 30) * 5]);
    const points = [...crowd, ["left", -230, 0], ["right", -200, 0], ["above", -100, 200], ["below", -60, 188]];
    const network = await daemon.create(
      [...points.map((point) => join(...point)), { join: { node: { id: "lost" } } }, link("lost", "above")]);
    await open(page, { network, view: "0_0_1" });
    const { width, height } = await page.locator("#map").boundingBox();

    const names = await namesOn(page);

    const apart = ({ left, right, y }, [, across, up]) => Math.hypot(
      Math.max(0, left - width / 2 - across, width / 2 + across - right),
      Math.max(0, Math.abs(height / 2 - up - y) - 6));
    for (const name of names.filter(({ text }) => text !== "lost")) {
      assert.equal(points.toSorted((one, other) => apart(name, one) - apart(name, other))[0][0], name.text);
    }

    const missing = ["left", "right", "above", "below"].filter((id) => !names.some(({ text }) => text === id));
    assert.deepEqual(missing, []);
    assert.match(names.find(({ text }) => text === "lost").font, /italic/);
    await sees(page, ".legend", "No position");
    await sees(page, ".title", "1 without a position");
  });
}
