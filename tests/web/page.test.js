import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { chromiumPath, drawn, launchBrowser, newTab, sees } from "./support/browser.js";
import { Daemon, startNetd } from "./support/daemon.js";
import { capacitated, join, link, ring, seeded } from "./support/networks.js";

// With this view in its address, a test knows where on the screen each of the ring's nodes is.
const view = { x: 10, y: -5, scale: 20 };

describe("the page", { concurrency: 3, skip: !chromiumPath && "there is no chromium on the PATH" }, () => {
  let daemon, browser;
  before(async () => ([daemon, browser] = await Promise.all([Daemon.start(), launchBrowser()])));
  after(() => Promise.all([daemon.stop(), browser.close()]));

  /** Runs a test in a tab of its own, whose console must stay free of errors. */
  const inTab = (name, steps, options) => it(name, async (test) => {
    const page = await newTab(browser, options);
    try {
      await steps(page, test);
      assert.deepEqual(page.errors, []);
    } finally {
      await page.context().close();
    }
  });

  async function ownDaemon(test, ...tokens) {
    const own = await Daemon.start(...tokens);
    test.after(() => own.stop());
    return own;
  }

  async function open(page, query, address = daemon.address) {
    await page.goto(`${address}/?${new URLSearchParams(query)}`);
    await drawn(page);
  }

  async function openRing(page, query = {}) {
    const network = await daemon.create(ring);
    await open(page, { network, view: Object.values(view).join("_"), ...query });
    return network;
  }

  async function clickAt(page, x, y, modifiers) {
    const { width, height } = await page.locator("#map").boundingBox();
    const position = { x: width / 2 + (x - view.x) * view.scale, y: height / 2 + (-y - view.y) * view.scale };
    await page.locator("#map").click({ position, modifiers });
  }

  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
  const textsOf = (page, selector) => page.locator(selector).allTextContents();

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

    await sees(page, "#holders", /film30, priority 2radio8east → hub0 \/ 40/);
  });

  inTab("helps when empty, and shows a network, a join and a deletion without a reload", async (page, test) => {
    const own = await ownDaemon(test);
    await page.goto(own.address);
    await sees(page, ".notice", "No networks yet");
    const network = await own.create([], { name: "first", mesh: true });
    await sees(page, ".notice", "No nodes yet");
    await own.apply(network, join("hub", 0, 0), capacitated("feeder", 5, "hub"));
    await sees(page, "#networks", "feeder");

    await own.apply(network, join("newcomer", 3, 4));

    await sees(page, "#events", "newcomer joined");
    await sees(page, "#tree", /Cost5Capacity5Attached2/);
    await sees(page, "#clusters", "newcomer1 / 5");
    await own.call(`networks/${network}`, undefined, "DELETE");
    await sees(page, ".notice", "No such network");

    // The watch may try once more before the page learns of the deletion.
    page.errors = page.errors.filter((error) => !error.includes("status of 404"));
  });

  inTab("lists networks, trees and a node's way to the root even without a script", async (page) => {
    const network = await daemon.create(ring);
    await page.goto(`${daemon.address}/?network=${network}&node=spur`);

    assert.match(await page.innerText("#networks"), new RegExp(`${network}\\s+uplinks`));
    assert.deepEqual(await textsOf(page, ".way li"), ["spur", "corner", "east", "hub"]);
  }, { javaScriptEnabled: false });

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

  inTab("says what holds a link down, and lifts one cause or all", async (page) => {
    const network = await openRing(page, { a: "east", b: "corner" });
    const failLink = { ends: { a: "east", b: "corner" } };
    await daemon.apply(network, ...["drain", "agent:east", ""].map((cause) => ({ failLink, cause })));
    await sees(page, "#causes", /The cause without a name.*agent:east.*drain/);

    await press(page, "Lift drain");
    await sees(page, "#events", "east – corner undrained, but still down");
    await press(page, "What if it returns?");
    await sees(page, "#what-if", "lifts all 2 causes");
    await press(page, "Apply the repair");

    await sees(page, "#details", "What if it fails?");
    assert.equal(await page.locator("#causes").count(), 0);
  });

  inTab("changes nothing for a what-if, until it is applied", async (page) => {
    const network = await openRing(page, { node: "corner" });
    const before = await daemon.statusOf(network);
    await press(page, "What if it fails?");
    await sees(page, "#what-if", "1 node would be cut off:spur");
    await press(page, "Cancel");
    await clickAt(page, 10, 5);
    await sees(page, "#what-if", /cost \+5.*1 node would move:corner → north/);
    assert.deepEqual(await daemon.statusOf(network), before);

    await press(page, "Apply the failure");

    await sees(page, "#events", "east – corner failed");
    await sees(page, ".legend", "Failed link");
    assert.equal((await daemon.statusOf(network)).trees.uplinks.cost, before.trees.uplinks.cost + 5);
  });

  inTab("shows a tree's upkeep, its detours and its way back", async (page) => {
    const network = await openRing(page);
    const [ends, upkeep] = [{ a: "east", b: "corner" }, { revert: true, revertSeconds: 0 }];
    await sees(page, "#upkeep", "It has no upkeep");

    await daemon.apply(network, { updateTree: { spec: { name: "uplinks", upkeep }, mask: "upkeep" } });
    await daemon.apply(network, { failLink: { ends } });

    await sees(page, "#events", "Tree uplinks updated: upkeep");
    await sees(page, "#tree", "On a detour1It goes back 0 s after a repair.");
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

    await sees(page, "#weak", "cut off:hub3 nodeshub – east2 nodes");
    await sees(page, "#agents", /spur(silent, )?1 revision behind/);
  });

  inTab("runs Optimize, and the cost falls", async (page) => {
    const random = seeded(1);
    const homes = Array.from({ length: 30 }, (_, number) => join(`n${number}`, 100 * random(), 100 * random()));
    const initial = homes.map(({ join }) => ({ node: join.node.id, parent: "hub" }));
    const star = { roots: ["hub"], capacity: 5, initial };
    const network = await daemon.create(
      [join("hub", 50, 50), ...homes, { createTree: { name: "star", capacitated: star } }], { mesh: true });
    const before = (await daemon.statusOf(network)).trees.star.cost;
    await open(page, { network });

    await press(page, "Optimize");

    await sees(page, "#optimization", /% cheaper, with \d+ nodes moved/);
    await sees(page, "#events", "Optimised star");
    assert((await daemon.statusOf(network)).trees.star.cost < 0.8 * before);
  });

  inTab("keeps markup in ids and labels as text", async (page) => {
    const id = `<img src=x onerror="alert(1)">&node=/..#<!--details-->`;
    const labels = JSON.parse(`{"__proto__": "<script>alert(2)</script>", "<b>": "</dd>"}`);
    const network = await daemon.create([
      { join: { node: { id: "__proto__" } } }, { join: { node: { id, labels } } }, link(id, "__proto__"),
      capacitated("constructor", 5, "__proto__"),
    ]);
    const served = await (await fetch(`${daemon.address}/?${new URLSearchParams({ network, node: id })}`)).text();
    await open(page, { network, node: "__proto__" });

    await page.locator("#clusters a").click();

    await sees(page, "#details", "1 hop to __proto__");
    assert.equal(await page.textContent("#details h2"), id);
    await sees(page, "#details", "__proto__<script>alert(2)</script><b></dd>");
    assert.equal(await page.locator("aside :is(img, script, b)").count(), 0);
    assert.doesNotMatch(served, /<img src=x|<script>|<b>/);
    assert.match(served, /&lt;img src=x/);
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

  inTab("leaves connections for a seventh tab, and keeps the hidden ones up to date", async (page) => {
    const network = await openRing(page);
    const tabs = [page];
    while (tabs.length < 7) {
      // A headless browser hides no tab by itself.
      await tabs.at(-1).evaluate(() => Object.defineProperty(document, "hidden", { value: true })
        .dispatchEvent(new Event("visibilitychange")));
      tabs.push(await page.context().newPage());
      await open(tabs.at(-1), { network });
    }

    await daemon.apply(network, join("latecomer", 5, 5));

    await Promise.all(tabs.map((tab) => sees(tab, "#events", "latecomer joined")));
  }, { viewport: { width: 400, height: 600 } });

  inTab("is closed to another site's script", async (page) => {
    const network = await daemon.create(ring);
    await page.goto(`${daemon.address.replace("127.0.0.1", "localhost")}/healthz`);

    const read = await page.evaluate(async (api) => {
      await fetch(`${api}/apply`, { method: "POST", mode: "no-cors", body: "{}" }).catch(() => {});
      return fetch(`${api}/agents`).then((response) => response.text(), () => "refused");
    }, `${daemon.address}/v1/networks/${network}`);

    assert.equal(read, "refused");
    assert.equal((await daemon.statusOf(network)).cursor.revision, "1");
    page.errors = page.errors.filter((error) => !/CORS|Failed to load resource/.test(error));
  }, { bypassCSP: true });

  inTab("asks for a token, says when it is stale, and survives a restart", async (page, test) => {
    const guarded = await ownDaemon(test, "admin-0123456789abcdef admin", "reader-0123456789abcdef read");
    const network = await guarded.create(ring, { name: "private" });
    assert.doesNotMatch(await (await page.goto(`${guarded.address}/?network=private&node=spur`)).text(), /uplinks/);
    await page.getByLabel("Token").fill("wrong");
    await press(page, "Sign in");
    await sees(page, ".notice", "does not know that token");
    await page.getByLabel("Token").fill("reader-0123456789abcdef");
    await press(page, "Sign in");
    await sees(page, "#details", "3 hops to hub");
    assert(await page.getByRole("button", { name: "Optimize" }).isDisabled());
    assert.deepEqual(page.errors, []);

    await guarded.kill();
    await sees(page, ".state", "Stale");
    await guarded.launch();
    await guarded.apply(network, { failNode: { id: "corner" } });

    await sees(page, "#details", "No usable path");
    await sees(page, ".state", "Live");

    // The browser itself logs each connection that is cut or refused.
    page.errors = page.errors.filter((error) => !error.includes("net::ERR_"));
  });

  inTab("is kept lively by netd demo --web", async (page) => {
    const { child, ended, match } = await startNetd(["demo", "--web"], /Open (\S+)\/ /, []);
    try {
      await open(page, {}, match[1]);
      await sees(page, "#networks", /europe.*uplinks.*video.*town.*feeders/);
      await sees(page, "#events", /failed|restored/);
      await sees(page, "#agents", "of 44 up to date");
      await page.goto("about:blank");
    } finally {
      child.kill("SIGINT");
    }

    assert.deepEqual(await ended, [0, null]);
  });
});
