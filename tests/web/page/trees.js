import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { capacitated, join, link, ring } from "../support/networks.js";
import { daemon, follow, inTab, open, openRing, press, textsOf } from "../support/tabs.js";

export function trees() {
  inTab("previews and charts a multicast tree's own objective, with the briefest outage", async (page) => {
    const network = await daemon.create([
      join("s", 0, 0), join("wide", 5, 5), join("thin", 5, -5), join("r", 10, 0),
      ...[["wide", 40], ["thin", 10]]
        .flatMap(([via, capacity]) => ["s", "r"].map((to) => link(to, via, { capacity }))),
      { createTree: { name: "video", bottleneck: { source: "s", receivers: ["r"] } } },
    ]);
    await open(page, { network, node: "wide", whatif: "1" });
    await sees(page, "#what-if", /Worst capacity 40 → 10 \(−30\)Cost stays.*1 relay would be added:thin/);
    await sees(page, "#tree", /Worst capacity40.*Receivers served1 of 1Waiting0Relays1/);

    // A clock that stands still puts all of the revisions into one moment.
    await page.workers()[0].evaluate(() => (Date.now = ((now) => () => now)(Date.now())));
    for (const kind of ["failNode", "restoreNode"]) {
      for (const id of ["wide", "thin"]) await daemon.apply(network, { [kind]: { id } });
    }

    await sees(page, "#status", "revision 5");
    assert.deepEqual(await textsOf(page, "#tree figcaption"), ["Worst capacity10 to 40", "Waiting nodes0 to 1"]);
  });

  inTab("shows a least-cost tree with its twin, what they share, and who would keep a feed", async (page) => {
    const network = await daemon.create([
      ...ring.slice(0, -1), { createTree: { name: "tv", leastCost: { source: "hub", receivers: ["east", "spur"] } } },
      { createTree: { name: "tv-b", twin: { of: "tv" } } },
    ]);
    await open(page, { network, node: "spur" });

    await sees(page, "#tree", /least-cost treeTotal cost\d+Receivers served2 of 2/);
    await sees(page, "#pair", /tv-b is the twin of tv.*1 of 2 receivers.*spur has no way round.*cornercorner – spur/);
    await sees(page, "#details", /Member in tv .*Member in tv-b /);
    await sees(page, ".legend", "Tree tv-b");
    await page.locator(".neighbours a", { hasText: "link" }).click();
    await press(page, "What if it fails?");
    await sees(page, "#what-if", "This cuts off 1 node, in 2 of the 2 trees that change.");
    await follow(page, "#details .facts", "corner");
    await follow(page, ".neighbours", "north");
    await sees(page, "#details h2", "north");
    await press(page, "What if it fails?");
    await sees(page, "#what-if", "the other of its pair, would go on as it is");
    await follow(page, "#pair", "tv-b");
    await sees(page, "#tree", "twin tree");
    await daemon.apply(network, { failNode: { id: "corner" } });
    await sees(page, "#pair", "spur has no feed.");
  });

  inTab("shows the fullest links, who holds one, and why a receiver waits for it", async (page) => {
    const channel = (name, bandwidth, priority) =>
      ({ createTree: { name, bandwidth, priority, shortestPath: { source: "hub", receivers: ["east"] } } });
    const network = await daemon.create([
      join("hub", 0, 0), join("east", 10, 0), link("hub", "east", { capacity: 40 }),
      channel("film", 30, 2), channel("radio", 8, 0), channel("shop", 5, 0),
    ]);
    await open(page, { network, tree: "shop", node: "east" });
    await sees(page, "#details", "none has room for the tree's bandwidth");
    await sees(page, "#tree", "Bandwidth5");
    await sees(page, "#fullest", "hub → east38 / 40");

    await page.locator("#fullest a").click();

    await sees(page, "#details", "Used byfilmradio");
    await sees(page, "#holders", /film30, priority 2radio8east → hub0 \/ 40/);
  });

  inTab("shows a tree's upkeep, its detours and its way back", async (page) => {
    const network = await openRing(page);
    const [ends, upkeep] = [{ a: "east", b: "corner" }, { revert: true, revertSeconds: 0 }];
    await sees(page, "#upkeep", "It has no upkeep");

    await daemon.apply(network, { updateTree: { spec: { name: "uplinks", upkeep }, mask: "upkeep" } });
    await daemon.apply(network, { failLink: { ends } });

    await sees(page, "#events", "Tree uplinks updated: upkeep");
    await sees(page, "#tree", "On a detour1It goes back 0 s after a repair.");
    await sees(page, "#detours", "corner hangs from north, and goes back to east.");
    await sees(page, ".legend", "Way back from a detour");
    await daemon.apply(network, { restoreLink: { ends } });
    await sees(page, "#tree", "On a detour0");
  });

  inTab("shows a tree's constraints and pins, and which rule keeps a node waiting", async (page) => {
    const network = await openRing(page, { node: "spur" });
    const constraints = { maxHops: 2, byRoot: { hub: { maxGates: 2 } }, pinned: [{ a: "north", b: "corner" }] };
    const spec = { name: "uplinks", capacitated: { constraints } };

    await daemon.apply(network, { updateTree: { spec, mask: "capacitated.constraints" } });

    await sees(page, "#constraints", "Most hops2hubtakes 2 gatesPinned linksnorth – corner");
    await sees(page, ".legend", "Pinned link");
    await sees(page, ".standings", "constraints rule it out.In its way: max_hops.");
  });

  inTab("shows the weak points, and the agents that lag", async (page) => {
    const network = await openRing(page);
    const installed = (await daemon.statusOf(network)).cursor;
    await Promise.all(["north", "spur"].map((node) => daemon.call(`networks/${network}/report`, { node, installed })));
    await daemon.apply(network, { failLink: { ends: { a: "north", b: "corner" } } }, { failNode: { id: "spur" } });

    await press(page, "Weak points");

    await sees(page, "#weak", "no other path is left:hub3 nodeshub – east2 nodes");
    await sees(page, "#agents", /spur(silent, )?1 revision behind/);
  });

  inTab("says that a mesh's weak point cuts nodes off only until the repair", async (page) => {
    const homes = [1, 2, 3].map((at) => join(`n${at}`, 10 * at, 0));
    const network = await daemon.create([join("hub", 0, 0), ...homes, capacitated("row", 5, "hub")], { mesh: true });
    await open(page, { network, weak: "1" });
    await sees(page, "#weak", "n1 – n22 nodes until the repair");

    await follow(page, "#weak", "n1 – n2");

    await sees(page, "#what-if", "Nobody would be cut off once the daemon has repaired the tree.");
  });
}
