import assert from "node:assert/strict";
import { toScreen } from "../../../src/NetDaemon.Server/Web/Page/shared/camera.js";
import { readAddress } from "../../../src/NetDaemon.Server/Web/Page/ui/address.js";
import { drawn, sees } from "../support/browser.js";
import { capacitated, link, ring } from "../support/networks.js";
import { daemon, follow, inTab, open, openRing } from "../support/tabs.js";

/** Waits until the map has a node under a pixel, and names it. */
async function nodeAt(page, position) {
  await page.locator("#map").hover({ position });
  await page.locator("#tooltip:not([hidden])").waitFor();
  return page.textContent("#tooltip strong");
}

export function addresses() {
  inTab("shows the same place by a link, after a network without positions has changed", async (page) => {
    const bare = (id) => ({ join: { node: { id } } });
    const ids = Array.from({ length: 400 }, (_, at) => `n${at}`);
    const branches = ids.slice(1).map((id, at) => link(id, ids[Math.floor(at / 1.5)]));
    const network = await daemon.create([...ids.map(bare), ...branches]);
    await open(page, { network, node: "n77" });
    await page.locator("#map").press("+");
    await page.waitForURL((url) => url.searchParams.get("near") === "n77" && url.searchParams.has("view"));
    const [copied, { width, height }] = [page.url(), await page.locator("#map").boundingBox()];
    const { camera, landmark } = readAddress(new URL(copied).search).view;
    const position = toScreen(camera, { width, height }, landmark);

    // After a join the old drawing can be made again. After a leave, the map can only follow the node.
    for (const events of [[bare("new"), link("new", "n3"), link("new", "n390")], [{ leave: { id: "n2" } }]]) {
      await daemon.apply(network, ...events);
      await page.goto(copied);
      await drawn(page);
      assert.equal(await nodeAt(page, position), "n77");
    }
  });

  inTab("stays with its tree, and says when that is deleted", async (page) => {
    const network = await openRing(page);
    await page.waitForURL(/tree=uplinks/);
    await daemon.apply(network, capacitated("earlier", 3, "hub"));
    await sees(page, "#networks", "earlier");
    assert.equal(await page.textContent("#tree h2"), "uplinks");

    await daemon.apply(network, { deleteTree: { name: "uplinks" } });

    await sees(page, "#no-tree", "Tree uplinks was deleted");
    await page.reload();
    await sees(page, "#no-tree", "no tree named uplinks");
    await follow(page, "#no-tree", "earlier");
    await sees(page, "#tree h2", "earlier");
  });

  inTab("works by keyboard on a narrow dark screen, and its link brings the same view back", async (page) => {
    await Promise.all(["a", "b", "c"].map((letter) => daemon.create([], { name: letter.repeat(20) })));
    await open(page, { network: await daemon.create(ring) });
    const listed = await page.locator("#networks [aria-current=page]").boundingBox();
    assert(listed.x >= 0 && listed.x + listed.width <= 360);
    await page.keyboard.press("/");
    await page.keyboard.type("far is");
    await page.keyboard.press("Enter");
    await sees(page, "#details", "Far Isle");
    for (const key of ["+", "ArrowLeft"]) await page.keyboard.press(key);
    await page.waitForURL(/view=/);

    await page.goto(page.url());

    await drawn(page);
    await sees(page, "#details", "Far Isle");
    const zoomed = await page.locator("#map").evaluate((canvas) => canvas.toDataURL());
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await page.locator("#map").press("0");
    await page.waitForURL((url) => !url.searchParams.has("view"));
    await page.waitForFunction((old) => document.getElementById("map").toDataURL() !== old, zoomed);
  }, { viewport: { width: 360, height: 740 }, colorScheme: "dark" });
}
