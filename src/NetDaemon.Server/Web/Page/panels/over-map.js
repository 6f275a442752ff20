import { glyphs } from "../shared/glyphs.js";
import { counted } from "../shared/words.js";
import { h } from "../ui/dom.js";
import { zoomStep } from "../ui/keys.js";
import { noticeOf } from "./notices.js";
import { glyph, iconButton } from "./parts.js";

/** @import { App } from "../ui/app.js" */

/** @param {string} kind @param {string} name */
const lineKey = (kind, name) => h("li", {},
  h(`svg.stroke.${kind}`, { viewBox: "0 0 20 8", "aria-hidden": "true" }, h("path", { d: "M1 4h18" })), name);

/** @param {PageReport} report */
const legendOf = ({ legend, links, whatIf, weak, tree }) => h("ul.legend", { "aria-label": "Legend" },
  legend.map((role) =>
    (role === "failed" ? lineKey(role, "Failed link") : h("li", {}, glyph(role), glyphs[role].name))),
  links > 0 && lineKey("spare", tree ? "Unused link" : "Link"),
  tree && tree.constraints.pins.count > 0 && lineKey("pinned", "Pinned link"),
  whatIf.value && lineKey("would", "Would move"),
  weak.value && lineKey("weak", "Weak point"));

/** @param {App} app @param {PageReport | undefined} report */
function bannerOf({ announcement, isPairing }, report) {
  if (announcement) return h("p.card.banner", {}, announcement);
  if (report?.connection.state === "stale") {
    const { cause, since } = report.connection;
    return h("p.card.banner.stale", {}, `${cause} This is how it stood at ${new Date(since).toLocaleTimeString()}.`);
  }

  return isPairing && h("p.card.banner", {}, "Choose the other node, on the map or by search.");
}

/** All that lies on top of the canvas. @param {App} app @param {PageReport | undefined} report A whole one. */
export function overMap(app, report) {
  const { map, status } = app;
  const drawn = report?.nodes ? report : undefined;
  const facts = drawn && [
    counted(drawn.nodes, "node"),
    ...(status?.network.mesh ? ["mesh"] : []),
    ...(drawn.links > 0 || !status?.network.mesh ? [counted(drawn.links, "link")] : []),
    ...(drawn.arrangement === "automatic" ? ["automatic layout"] : []),
  ];
  return [
    facts && h("div.title", {}, h("h1", {}, app.place.network), h("p.note", {}, facts.join(" · "))),
    h("div.banners", { role: "status" }, bannerOf(app, report)),
    drawn && h("div.strip", {},
      legendOf(drawn),
      iconButton("minus", "Zoom out (−)", () => map.zoom(1 / zoomStep)),
      iconButton("plus", "Zoom in (+)", () => map.zoom(zoomStep)),
      iconButton("fit", "Show everything (0)", () => map.moveTo(undefined))),
    noticeOf(app),
  ];
}
