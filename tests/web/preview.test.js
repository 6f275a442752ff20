import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Daemon as Api } from "../../src/NetDaemon.Server/Web/Page/shared/daemon.js";
import { applyPreviewed, basisOf } from "../../src/NetDaemon.Server/Web/Page/shared/preview.js";
import { Daemon } from "./support/daemon.js";
import { join, ring } from "./support/networks.js";

describe("applying a preview", () => {
  const failure = { failLink: { ends: { a: "east", b: "corner" } } };
  let daemon;
  before(async () => (daemon = await Daemon.start()));
  after(() => daemon.stop());

  /** The page's paths are relative to its own address. */
  const api = {
    ask: (path, call) => new Api("").ask(`${daemon.address}/${path}`, call),
    stream: (path, call) => new Api("").stream(`${daemon.address}/${path}`, call),
  };

  // An empty request makes a revision without events, as upkeep does.
  for (const [title, between, differences, goesOn] of [
    ["goes on past upkeep, even where other nodes move", [], { changes: "others" }, true],
    ["stops after upkeep where other nodes are cut off", [], { changes: "others", cutOff: "others" }, false],
    ["goes on past an event that changes nothing shown", [join("far", 99, 99)], {}, true],
    ["stops after an event where other nodes move", [join("far", 99, 99)], { changes: "others" }, false],
    ["stops once the alternative has failed", [{ failLink: { ends: { a: "north", b: "corner" } } }], {}, false],
  ]) {
    it(title, async () => {
      const network = await daemon.create(ring);
      const preview = await daemon.call(`networks/${network}/preview`, { events: [failure] });
      const shown = { ...basisOf(preview, (await daemon.statusOf(network)).cursor.history), ...differences };
      await daemon.apply(network, ...between);

      const outcome = await applyPreviewed(api, network, [failure], shown).catch((error) => error);

      assert.match(outcome.message ?? "", goesOn ? /^$/ : /has changed since the preview/);
      assert.equal((await daemon.statusOf(network)).cursor.revision, goesOn ? "3" : "2");
    });
  }
});
