import assert from "node:assert/strict";
import { EventEmitter, once } from "node:events";
import { sees } from "../support/browser.js";
import { button, clickAt, daemon, forgive, inTab, openRing, press, revisionOf } from "../support/tabs.js";

const [used, alternative] = [{ a: "east", b: "corner" }, { a: "north", b: "corner" }];

export function applying() {
  inTab("changes nothing for a what-if, until it is applied", async (page) => {
    const network = await openRing(page, { node: "corner" });
    const before = await daemon.statusOf(network);
    await press(page, "What if it fails?");
    await sees(page, "#what-if", "1 node would be cut off:spur");
    await press(page, "Cancel");
    await clickAt(page, 10, 5);
    await sees(page, "#what-if", /Cost 40 → 45 \(\+5\).*1 node would move:corner → north/);
    assert.deepEqual(await daemon.statusOf(network), before);

    await press(page, "Apply the failure");

    await sees(page, ".outcome", "Failing east – corner Applied as revision 2.");
    await sees(page, "#events", "east – corner failed");
    await sees(page, ".legend", "Failed link");
    assert.equal((await daemon.statusOf(network)).trees.uplinks.cost, before.trees.uplinks.cost + 5);
  });

  inTab("applies nothing from a preview that has gone stale unseen", async (page) => {
    const network = await openRing(page, { ...used, whatif: "1" });
    await sees(page, "#what-if", "Nobody would be cut off");
    await page.route("**/apply", async (route) => {
      await daemon.apply(network, { failLink: { ends: alternative } });
      await route.continue();
    }, { times: 1 });

    await press(page, "Apply the failure");

    await sees(page, ".outcome", "Nothing was applied. The network has changed since the preview.");
    await sees(page, "#what-if", "2 nodes would be cut off");
    assert.equal(await revisionOf(network), 2);
    forgive(page, /status of 409/);
  });

  inTab("applies nothing from a preview that has changed under the pointer", async (page) => {
    await page.clock.setFixedTime(1e12);
    const network = await openRing(page, { ...used, whatif: "1" });
    await sees(page, "#what-if", "Nobody would be cut off");
    await daemon.apply(network, { failLink: { ends: alternative } });
    await sees(page, "#what-if", /This preview has changed.*This cuts off 2 nodes/);

    await press(page, "Apply the failure");

    await sees(page, ".outcome", "Nothing was applied. The preview changed just before the click.");
    assert.equal(await revisionOf(network), 2);

    // Nor does the button turn into a repair, when somebody else is quicker.
    await daemon.apply(network, { failLink: { ends: used } });
    await sees(page, "#what-if", "It is down already.");
  });

  inTab("sends a double click once, says that it is pending, and keeps a doubt in sight", async (page) => {
    await page.clock.install();
    const network = await openRing(page, { ...used, whatif: "1" });
    const [routes, arrivals] = [[], new EventEmitter()];
    await page.route("**/apply", (route) => arrivals.emit("route", routes.push(route)));

    await Promise.all([once(arrivals, "route"), button(page, "Apply the failure").dblclick()]);

    await sees(page, ".outcome", "Failing east – corner Applying…");
    await button(page, "Applying…").press("Enter");
    await routes[0].fetch();
    await routes[0].abort();
    await sees(page, ".outcome", "It may or may not be applied.");
    assert.deepEqual([routes.length, await revisionOf(network)], [1, 2]);
    await page.clock.fastForward(60_000);
    await page.reload();
    await sees(page, ".outcome", "It may or may not be applied.");
    await press(page, "Dismiss");
    await page.locator(".outcome").waitFor({ state: "detached" });
    forgive(page, /net::ERR_FAILED/);
  });

  inTab("drains, says what holds a link down, and lifts one cause or all", async (page) => {
    const network = await openRing(page, { node: "corner", whatif: "drain" });
    await sees(page, "#what-if", /1 node would be cut off:spur.*Drain all the same/);
    await clickAt(page, 10, 5);
    await sees(page, "#details", "east – corner");
    await press(page, "Drain…");
    await press(page, "Apply the drain");
    await sees(page, "#details", /Link, drained.*drain, kept free for maintenance/);
    await sees(page, ".legend", "Drained link");
    await daemon.apply(network, ...["agent:east", ""].map((cause) => ({ failLink: { ends: used }, cause })));
    await sees(page, "#causes", /The cause without a name.*agent:east.*drain/);
    await sees(page, "#down", "east – cornerfailed, agent:east, drain");

    await press(page, "Lift drain");
    await sees(page, "#what-if", "This lifts drain. Other causes stay.");
    await press(page, "Lift the cause");
    await sees(page, ".outcome", "Applied as revision 4");
    await page.reload();
    await sees(page, "#events", "east – corner undrained, but still down");
    await press(page, "What if it returns?");
    await sees(page, "#what-if", "lifts all 2 causes");
    await press(page, "Apply the repair");

    await sees(page, "#details", "What if it fails?");
    assert.equal(await page.locator("#causes").count(), 0);
  });
}
