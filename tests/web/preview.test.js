import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { Daemon as Api } from "../../src/NetDaemon.Server/Web/Page/shared/daemon.js";
import { applyPreviewed, basisOf } from "../../src/NetDaemon.Server/Web/Page/shared/preview.js";
import { Daemon } from "./support/daemon.js";
import { join, ring } from "./support/networks.js";

describe("applying a preview", () => {
  let daemon;
  before(async () => (daemon = await Daemon.start()));
  after(() => daemon.stop());

  /** The page's paths are relative to its own address. */
  const api = { ask: (path, call) => new Api("").ask(`${daemon.address}/${path}`, call) };

  const narrower = { updateLink: { link: { id: "east~corner", capacity: 1 } } };
  const video = { createTree: { name: "video", bottleneck: { source: "hub", receivers: ["corner"] } } };
  for (const [title, failed, between, goesOn] of [
    ["goes on past an event that changes nothing shown", "east", join("far", 99, 99), true],
    ["stops once the alternative has failed", "east", { failLink: { id: "north~corner" } }, false],
    ["stops where the same moves would give another objective", "north", narrower, false],
  ]) {
    it(title, async () => {
      const [network, failure] = [await daemon.create([...ring, video]), { failLink: { id: `${failed}~corner` } }];
      const shown = basisOf(await daemon.call(`networks/${network}/preview`, { events: [failure] }));
      await daemon.apply(network, between);

      const outcome = await applyPreviewed(api, network, [failure], shown).catch((error) => error);

      assert.match(outcome.message ?? "", goesOn ? /^$/ : /has changed since the preview/);
      assert.equal((await daemon.statusOf(network)).cursor.revision, goesOn ? "3" : "2");
    });
  }
});
