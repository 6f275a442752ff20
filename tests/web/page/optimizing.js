import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { star } from "../support/networks.js";
import { daemon, forgive, inTab, open, press, revisionOf, switchTo } from "../support/tabs.js";

// With no limit on the capacity the best tree is the row itself, and the search ends as soon as it has that.
const row = star(6, "Infinity");

export function optimizing() {
  inTab("shows what Optimize has found, and applies only that, on request", async (page) => {
    const network = await daemon.create(row, { mesh: true });
    await open(page, { network });

    await press(page, "Optimize");

    await sees(page, "#optimization", /71% cheaper.*Cost 210 → 60.*5 nodes would move:n2 → n1 \(from hub\)/);
    await sees(page, ".legend", "Would move");
    assert.equal(await revisionOf(network), 1);

    await daemon.apply(network, { leave: { id: "n6" } });
    await sees(page, "#optimization", "The tree has changed since");
    await press(page, "Apply this tree");
    await sees(page, ".outcome", "Nothing was applied");
    await sees(page, "#optimization", "4 nodes would move");
    assert.equal(await revisionOf(network), 2);

    await press(page, "Apply this tree");

    await sees(page, "#events", "Optimized starstar: n2, n3 and 2 others moved");
    await page.locator("#optimization").waitFor({ state: "detached" });
    assert.equal((await daemon.statusOf(network)).trees.star.cost, 50);
    forgive(page, /status of 409/);
  });

  inTab("says that a dearer tree serves more, and drops a result with its tree or network", async (page) => {
    const [network, other] = await Promise.all([row, row].map((events) => daemon.create(events, { mesh: true })));
    const json = {
      initialCost: 10, bestCost: 33, lowerBound: 0, initialAttached: 2, attached: 3, proposal: "p", trees: [],
    };
    await page.context().route("**/optimize", (route) => route.fulfill({ body: `${JSON.stringify(json)}\n` }));
    await open(page, { network });

    const again = () => daemon.apply(network, { deleteTree: { name: "star" } }, row.at(-1));
    for (const leave of [again, () => switchTo(page, other)]) {
      await press(page, "Optimize");
      await sees(page, "#optimization", "serves 1 more node, which adds 23 to the cost.");
      await leave();
      await page.locator("#optimization").waitFor({ state: "detached" });
    }

    await sees(page, ".title", other);
    assert.equal(await page.locator("#optimization").count(), 0);
  });
}
