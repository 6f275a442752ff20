import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { join, ring } from "../support/networks.js";
import { daemon, follow, inTab, open, press } from "../support/tabs.js";

export function events() {
  inTab("fills the events from the log, names who moved in which tree, and shows them on a click", async (page) => {
    const network = await daemon.create([
      ...ring, { createTree: { name: "video", bottleneck: { source: "hub", receivers: ["corner"] } } },
    ]);
    await daemon.apply(network, { failLink: { ends: { a: "north", b: "corner" } } });
    await daemon.apply(network, { failNode: { id: "corner" }, cause: "storm" });
    await open(page, { network, tree: "uplinks" });

    await sees(page, "#events li", /^north – corner failedvideo: corner moved\d+:\d\d:\d\d.*#2$/);
    await page.locator("#events a", { hasText: "corner failed: stormuplinks: spur cut off" }).click();

    await sees(page, "#details", /Revision 3.*uplinks.*1 node cut off or left waiting:spur/);
    await sees(page, ".legend", "Moved then");
    await follow(page, "#details", "spur");
    await sees(page, "#details", "No usable path");
  });

  inTab("keeps the names of removed nodes, and goes back through the whole log", async (page) => {
    const network = await daemon.create(ring);
    for (let at = 0; at < 35; at++) await daemon.apply(network, join(`guest-${at}`, at, -5));
    await open(page, { network, node: "island" });

    await daemon.apply(network, { leave: { id: "island" } });

    await sees(page, "#events", "Far Isle left");
    await sees(page, "#details", /Far Isle.*may have been removed/);
    await page.reload();
    await sees(page, "#events", "Far Isle left");
    assert.equal(await page.locator("#events li").count(), 30);
    await press(page, "Earlier");
    await page.locator("#events a", { hasText: "hub joined, and 11 other events" }).click();
    await sees(page, "#details", /Revision 1.*Far Isle joined.*uplinks was created/);
  });
}
