import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { startNetd } from "../support/daemon.js";
import { capacitated, join, ring } from "../support/networks.js";
import { button, daemon, forgive, inTab, open, openRing, ownDaemon, press, textsOf } from "../support/tabs.js";

async function signIn(page, token) {
  await page.getByLabel("Token").fill(token);
  await press(page, "Sign in");
}

export function connections() {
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
    await sees(page, ".notice", "Network first was deleted");

    // The watch may try once more before the page learns of the deletion.
    forgive(page, /status of 404/);
  });

  inTab("asks for a token, says what it may do, and survives a restart", async (page, test) => {
    const [reader, stranger, router] = ["reader", "stranger", "router"].map((word) => `${word}-0123456789abcdef`);
    const guarded = await ownDaemon(test, "admin-0123456789abcdef admin name=ops", `${reader} read name=desk`,
      `${stranger} write elsewhere`, `${router} write private node=spur`);
    const network = await guarded.create(ring, { name: "private" });
    assert.doesNotMatch(await (await fetch(`${guarded.address}/?network=private&node=spur`)).text(), /uplinks/);
    await page.goto(guarded.address);
    await signIn(page, "wrong");
    await sees(page, ".notice", "does not know that token");

    // The focus is in the box, and typing replaces the wrong token.
    await page.keyboard.type(`${stranger}\n`);
    await sees(page, ".notice", "This token may read none of the networksIt is only for elsewhere");
    await page.goto(`${guarded.address}/?network=private&node=spur&whatif=1`);
    await sees(page, ".notice", "This token may not read private");
    await press(page, "Sign out");
    await page.locator("#token:focus").waitFor();
    await signIn(page, router);
    await sees(page, ".notice", "It is for the router of node spur");
    await press(page, "Sign out");
    await signIn(page, reader);

    await sees(page, "#right", "desk: read only");
    await sees(page, "#tree", "You cannot optimize: this token may only read");
    await sees(page, "#what-if", "You cannot apply this: this token may only read");
    assert(await button(page, "Optimize").isDisabled() && await button(page, "Apply the failure").isDisabled());
    await sees(page, "#events", /by ops/);
    assert.deepEqual(page.errors, []);

    await guarded.kill();
    await sees(page, ".state", "Stale");
    await guarded.launch();
    await guarded.apply(network, { failNode: { id: "corner" } });

    await sees(page, "#details", "No usable path");
    await sees(page, ".state", "Live");
    forgive(page, /net::ERR_/);
  });

  inTab("lists networks, trees and a node's way to the root even without a script", async (page) => {
    const network = await daemon.create(ring);
    await page.goto(`${daemon.address}/?network=${network}&node=spur`);

    assert.match(await page.innerText("#networks"), new RegExp(`${network}\\s+uplinks`));
    assert.deepEqual(await textsOf(page, ".way li"), ["spur", "corner", "east", "hub"]);
  }, { javaScriptEnabled: false });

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
    forgive(page, /CORS|Failed to load resource/);
  }, { bypassCSP: true });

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
}
