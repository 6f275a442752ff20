import assert from "node:assert/strict";
import { sees } from "../support/browser.js";
import { capacitated, chain, join, link, named, ring } from "../support/networks.js";
import { button, daemon, inTab, open, press, switchTo } from "../support/tabs.js";

/** Opens a list, and reads it to its end. */
async function readAll(page, selector) {
  const [list, texts] = [page.locator(selector), []];
  await list.getByRole("button", { name: /^Show (all|more)/ }).click();
  await button(list, "Show fewer").waitFor();
  for (;;) {
    texts.push(...await list.locator("li > :is(a, .load)").allTextContents());
    if (await button(list, "Next").count() === 0 || await button(list, "Next").isDisabled()) return texts;
    await press(list, "Next");
    await sees(page, `${selector} .pager`, `${texts.length + 1}–`);
    await list.locator("li").first().waitFor();
  }
}

async function search(page, text, expected) {
  await page.locator("#search-text").fill(text);
  await sees(page, ".results", expected);
}

export function finding() {
  inTab("lists a long way, all weak points, all who are cut off, and all who wait", async (page) => {
    const network = await daemon.create([...chain(230), capacitated("row", 500, "n0")]);
    const sizeOf = async (selector) => new Set(await readAll(page, selector)).size;
    await open(page, { network, node: "n229", weak: "1" });
    assert.equal(await sizeOf("#details .standings .list"), 230);
    const { total } = await daemon.call(`networks/${network}/weak-points?tree=row`);
    assert.equal(await sizeOf("#weak"), total);

    await open(page, { network, node: "n9", whatif: "1" });
    assert.equal(await sizeOf("#what-if"), 220);
    await press(page, "Apply the failure");
    assert.equal(await sizeOf("#waiting"), 221);
  });

  inTab("lists all clusters and links, and says which clusters have room", async (page) => {
    const ids = Array.from({ length: 50 }, (_, at) => `n${at}`);
    const spokes = ids.flatMap((id, at) => [join(id, at, 9, { demand: at < 45 ? 2 : 1 }), link("hub", id)]);
    await open(page, { network: await daemon.create([join("hub", 0, 0), ...spokes, capacitated("t", 2, "hub")]) });
    await sees(page, "#clusters", "5 of 50 with room, for a demand of 5 in all.");
    assert.equal((await readAll(page, "#clusters")).at(-1), "n491 / 2");

    await search(page, "hub", "1 node found");
    await page.keyboard.press("Enter");

    assert.deepEqual(await readAll(page, "#details .list:has(.neighbours)"), ids);
  });

  inTab("finds nodes however they are typed, tells namesakes apart, and forgets another network's", async (page) => {
    const other = await daemon.create(ring);
    const network = await daemon.create([
      ...chain(230), join("A100", 0, 5), join("A10", 1, 5), named("z", 2, 5, "Zürich"), named("s", 3, 5, "São Paulo"),
      named("l", 4, 5, "Łódź"), named("uk", 5, 5, "London"), named("ca", 6, 5, "London"), link("uk", "ca"),
    ]);
    await open(page, { network });
    await search(page, "A10 ", /^A10NodeA100Node2 nodes found/);
    await search(page, "zurich", "Zürich");
    await search(page, " sao  paulo", "São Paulo");
    await search(page, "lodz", "Łódź");
    await search(page, "london", /London \(uk\).*London \(ca\)/);
    await page.keyboard.press("Enter");
    await sees(page, "#details", /London \(uk\).*NeighboursLondon \(ca\)/);

    await search(page, "n", "1–200 of 232");
    await page.keyboard.press("ArrowUp");
    await sees(page, ".results", "201–232 of 232");
    await sees(page, "#found [aria-selected=true]", "London (ca)");

    await switchTo(page, other);
    await sees(page, ".title", other);
    await page.keyboard.press("/");
    assert.equal(await page.locator("#found li").count(), 0);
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
}
