// The browser tests are in page/, one file for each job. They run in this one process, to share a daemon and a browser.
import { after, before, describe } from "node:test";
import { chromiumPath } from "./support/browser.js";
import { startShared, stopShared } from "./support/tabs.js";
import { addresses } from "./page/addresses.js";
import { applying } from "./page/applying.js";
import { connections } from "./page/connections.js";
import { events } from "./page/events.js";
import { finding } from "./page/finding.js";
import { map } from "./page/map.js";
import { optimizing } from "./page/optimizing.js";
import { sight } from "./page/sight.js";
import { trees } from "./page/trees.js";

describe("the page", { concurrency: 3, skip: !chromiumPath && "there is no chromium on the PATH" }, () => {
  before(startShared);
  after(stopShared);
  [connections, applying, optimizing, trees, finding, events, addresses, sight, map].forEach((declare) => declare());
});
