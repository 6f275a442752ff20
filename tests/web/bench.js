// The page under load: node tests/web/bench.js [NODES [EVENTS_A_SECOND [SECONDS [SCREENSHOT]]]]
// It ends with status 1 if a task on the page's main thread passes the target, or the events were not kept up.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { drawn, launchBrowser, newTab, sees } from "./support/browser.js";
import { Daemon, startNetd } from "./support/daemon.js";
import { capacitated, join, seeded } from "./support/networks.js";

const [nodes = 100_000, rate = 1000, seconds = 30] = process.argv.slice(2, 5).map(Number);
const [targetMs, joinsPerRequest] = [200, 10_000];
const random = seeded(1);
const site = (id) => join(id, 1500 * random(), 1000 * random());

async function load(daemon) {
  const network = await daemon.create([join("root", 750, 500)], { mesh: true });
  for (let first = 1; first < nodes; first += joinsPerRequest) {
    const length = Math.min(joinsPerRequest, nodes - first);
    await daemon.apply(network, ...Array.from({ length }, (_, offset) => site(`n${first + offset}`)));
  }

  await daemon.apply(network, capacitated("tree", 200, "root"));
  return network;
}

/** Failures, joins, repairs and leaves in turn. Fifty nodes are down at most, and as many guests present. */
function* churn() {
  for (;;) {
    const ids = Array.from({ length: 50 }, () => `n${1 + Math.floor(random() * (nodes - 1))}`);
    yield* ids.flatMap((id, guest) => [{ failNode: { id } }, site(`guest-${guest}`)]);
    yield* ids.flatMap((id, guest) => [{ restoreNode: { id } }, { leave: { id: `guest-${guest}` } }]);
  }
}

/** Feeds `netd apply` on a schedule, a revision for each event, and gives the time at which all were answered. */
async function feed(writer, start) {
  const events = churn();
  for (let sent = 0; sent < rate * seconds; await sleep(5)) {
    const due = Math.min(rate * seconds, (rate * (performance.now() - start)) / 1000);
    for (; sent < due; sent++) writer.child.stdin.write(`${JSON.stringify(events.next().value)}\n`);
  }

  writer.child.stdin.end();
  assert.deepEqual(await writer.ended, [0, null]);
  return performance.now();
}

/** Zooms, drags, searches and clicks, as a user would. Gives the time from each search to the node's details. */
async function use(page, until) {
  const waits = [];
  while (performance.now() < until) {
    const [id, asked] = [`n${1 + Math.floor(random() * (nodes - 1))}`, performance.now()];
    await page.locator("#search-text").fill(id);
    await page.keyboard.press("Enter");
    await sees(page, "#details h2", new RegExp(`^${id}$`));
    waits.push(performance.now() - asked);
    await page.mouse.move(600, 400);
    await page.mouse.wheel(0, 300);
    await page.mouse.down();
    await page.mouse.move(800, 500, { steps: 10 });
    await page.mouse.up();
    await page.mouse.click(700, 450);
    await page.keyboard.press("0");
    await sleep(2000);
  }

  return waits.sort((a, b) => a - b);
}

/** Every task on the page's main thread, the longest first, from Chromium's own trace. */
function tasksIn(trace) {
  const { traceEvents } = JSON.parse(trace);
  const threads = new Set(traceEvents.filter((event) => event.args?.name === "CrRendererMain").map(({ tid }) => tid));
  return traceEvents.filter(({ name, tid, dur }) => name === "RunTask" && threads.has(tid) && dur)
    .map(({ dur, tdur = 0 }) => ({ ms: dur / 1000, cpuMs: tdur / 1000 })).sort((a, b) => b.ms - a.ms);
}

const [daemon, browser] = await Promise.all([Daemon.start(), launchBrowser()]);
try {
  const [network, page] = await Promise.all([load(daemon), newTab(browser)]);
  const words = ["apply", "--network", network, "--server", daemon.grpcAddress];
  const writer = await startNetd(words, /revision/, [], `${JSON.stringify(site("first"))}\n`);
  const opened = performance.now();
  await page.goto(`${daemon.address}/?network=${network}`);
  await drawn(page);
  const firstDrawMs = performance.now() - opened;

  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  const start = performance.now();
  const using = use(page, start + 1000 * seconds - 2000);
  const answered = await feed(writer, start);
  await sees(page, "#status", `revision ${(await daemon.statusOf(network)).cursor.revision}`);
  const [lagMs, waits] = [performance.now() - answered, await using];
  const tasks = tasksIn(await browser.stopTracing());
  const reached = (1000 * rate * seconds) / (answered - start);
  if (process.argv[5]) await page.screenshot({ path: process.argv[5] });

  const ms = (time) => `${time.toFixed(0)} ms`;
  console.log(`${nodes} nodes, ${reached.toFixed(0)} events a second for ${seconds} s, ${browser.version()}`);
  console.log(`First draw:               ${ms(firstDrawMs)}`);
  console.log(`Longest main-thread task: ${ms(tasks[0].ms)} of ${tasks.length}; the target is ${targetMs} ms`);
  console.log(`Most CPU time in a task:  ${ms(tasks.reduce((most, { cpuMs }) => Math.max(most, cpuMs), 0))}`);
  console.log(`Search to details:        ${ms(waits[waits.length >> 1])} median, ${ms(waits.at(-1))} at most`);
  console.log(`Last revision shown:      within ${ms(lagMs)} of its answer`);
  console.log(`Console errors:           ${page.errors.join("; ") || "none"}`);
  process.exitCode = tasks[0].ms <= targetMs && reached >= 0.95 * rate && page.errors.length === 0 ? 0 : 1;
} finally {
  await browser.close();
  await daemon.stop();
}
