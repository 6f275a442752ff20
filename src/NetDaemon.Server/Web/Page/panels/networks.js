import { counted, figure } from "../shared/words.js";
import { addressOf } from "../ui/address.js";
import { byId, h, render } from "../ui/dom.js";

/** Each item by what it shows. There may be thousands, and few change. @type {Map<string, ReturnType<typeof h>>} */
let items = new Map();
let scrolledTo = "";

/** @param {import("../ui/app.js").App} app */
export function renderNetworks({ directory: { networks, caller }, place: shown, report }) {
  // The list that the daemon wrote into the document stays until there is a newer one.
  if (!networks && !caller) return;

  items = new Map(networks?.map(({ network: { name }, nodes, trees }) => {
    const place = name === shown.network ? shown : undefined;

    // The stream is ahead of the list, and the two must not be seen to disagree.
    const live = place && report?.revision ? report : undefined;
    const waiting = Object.keys(trees).sort()
      .map((tree) => ({ tree, count: (live?.tree?.name === tree ? live.tree.summary : trees[tree]).unattached }));
    const content = /** @type {const} */ ([name, live?.nodes ?? nodes, waiting, place]);
    const key = JSON.stringify(content);
    return [key, items.get(key) ?? itemOf(...content)];
  }));
  render(byId("networks"), [...items.values()]);

  // Once for each network, so that the list can still be scrolled away from it.
  const current = shown.network !== scrolledTo && byId("networks").querySelector("[aria-current=page]")?.parentElement;
  if (!current) return;
  for (const part of [current, current.querySelector("[aria-current=true]")]) {
    part?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  scrolledTo = shown.network;
}

/**
 * @param {string} network @param {number} nodes @param {{ tree: string, count: number }[]} waiting
 * @param {Place | undefined} shown Given for the network that is looked at.
 */
const itemOf = (network, nodes, waiting, shown) => h("li", { key: network },
  h("a", { href: addressOf({ network, tree: shown?.tree }), "aria-current": shown && "page" },
    h("span", {}, network), " ", h("small", {}, counted(nodes, "node"))),
  h("ul", {}, waiting.map(({ tree, count }) => h("li", { key: tree },
    h("a", { href: addressOf({ ...shown, network, tree }), "aria-current": tree === shown?.tree && "true" },
      h("span", {}, tree), " ", count > 0 && h("small.waits", {}, `${figure(count)} waiting`))))));
