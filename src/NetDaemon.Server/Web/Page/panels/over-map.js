import { glyphs } from "../shared/glyphs.js";
import { counted, figure } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { zoomStep } from "../ui/keys.js";
import { banners } from "./banners.js";
import { noticeOf } from "./notices.js";
import { glyph, iconButton } from "./parts.js";

const straight = "M1 6h18";

/** @type {Record<string, string>} */
const lineNames = {
  failed: "Failed link", drained: "Drained link", spare: "Unused link", plain: "Link",
  pinned: "Pinned link", home: "Way back from a detour", full: "Nearly all reserved", would: "Would move",
  did: "Moved then", weak: "Weak point",
};

/** @param {string} kind @param {string} path @param {string} name */
const key = (kind, path, name) => h("li", {},
  h(`svg.stroke.${kind}`, { viewBox: "0 0 20 12", "aria-hidden": "true" }, h("path", { d: path })), name);

/** @param {PageReport} report */
const legendOf = ({ legend: { roles, lines }, withoutPosition, tree }) => h("ul.legend", { "aria-label": "Legend" },
  roles.map((role) => h("li", {}, glyph(role), glyphs[role].name)),
  withoutPosition > 0 && key("guessed", "M7 6a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0", "No position"),
  tree?.pair && key("partner", straight, `Tree ${tree.pair.partner}`),
  lines.map((line) => key(line, straight, lineNames[line])));

/**
 * All that lies on top of the canvas.
 * @param {import("../ui/app.js").App} app @param {PageReport | undefined} report A whole one.
 */
export function overMap(app, report) {
  const { map, status } = app;
  const drawn = report?.nodes ? report : undefined;
  const facts = drawn && [
    counted(drawn.nodes, "node"),
    status?.network.mesh && "mesh",
    (drawn.links > 0 || !status?.network.mesh) && counted(drawn.links, "link"),
    drawn.arrangement === "automatic" && "automatic layout",
    drawn.withoutPosition > 0 && `${figure(drawn.withoutPosition)} without a position`,
  ].filter(Boolean);
  return [
    facts && h("div.title", {}, h("h1", {}, app.place.network), h("p.note", {}, facts.join(" · "))),
    drawn && h("div.strip", {},
      legendOf(drawn),
      iconButton("minus", "Zoom out (−)", () => map.zoom(1 / zoomStep)),
      iconButton("plus", "Zoom in (+)", () => map.zoom(zoomStep)),
      iconButton("fit", "Show everything (0)", () => map.moveTo(undefined))),
    noticeOf(app),
    banners(app, report),
  ];
}
