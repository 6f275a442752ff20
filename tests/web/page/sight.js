import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { capacitated, chain } from "../support/networks.js";
import { button, daemon, inSight, inTab, open, openRing, phone, press } from "../support/tabs.js";

const hasFocus = (page, selector) => page.locator(`${selector}:focus`).waitFor();

export function sight() {
  for (const [screen, options] of [["short screen", { viewport: { width: 1200, height: 500 } }], ["phone", phone]]) {
    inTab(`brings a preview and its outcome into sight on a ${screen}`, async (page) => {
      await open(page, { network: await daemon.create([...chain(14), capacitated("row", 50, "n0")]) });
      await press(page, "Weak points");
      await inSight(page, "#weak li");

      await page.locator("#weak a").last().click();

      await inSight(page, "#what-if h4");
      await inSight(page, "#what-if button.danger");
      await press(page, "Apply the failure");
      await sees(page, ".outcome", "Applied");
      await page.locator("#agents").scrollIntoViewIfNeeded();
      await inSight(page, ".outcome");
    }, options);
  }

  inTab("opens a neighbour by its name and a link by its own, and never loses the focus", async (page) => {
    await openRing(page, { node: "corner" });

    await page.locator(".neighbours a", { hasText: "east" }).press("Enter");

    await sees(page, "#details h2", /^east$/);
    await hasFocus(page, "#details");
    await page.locator(".neighbours li", { hasText: "hub" }).getByText("link").press("Enter");
    await sees(page, "#details h2", "hub – east");
    assert.equal(await page.locator("#what-if").count(), 0);
    await button(page, "What if it fails?").press("Enter");
    await hasFocus(page, "#what-if");
    await button(page, "Cancel").press("Enter");
    await hasFocus(page, "#details");
    await button(page, "Close").press("Enter");
    await hasFocus(page, "#map");
  });
}
