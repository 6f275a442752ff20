import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const program = process.env.NETD_PROGRAM
  ?? fileURLToPath(new URL("../../../src/NetDaemon.Cli/bin/Release/net10.0/netd.dll", import.meta.url));

/** Starts `netd`, and waits for a line of its output that matches. Its other lines go to `log`. */
export async function startNetd(words, pattern, log, input = "") {
  assert(existsSync(program), "Build first: dotnet build src/NetDaemon.Cli -c Release");
  const child = spawn("dotnet", [program, ...words]);
  child.stdin.write(input);
  const [ended, kill] = [once(child, "close"), () => child.kill("SIGKILL")];
  process.once("exit", kill);
  void ended.then(() => process.off("exit", kill));
  const match = await new Promise((resolve, reject) => {
    for (const output of [child.stdout, child.stderr]) {
      createInterface({ input: output })
        .on("line", (line) => (pattern.test(line) ? resolve(pattern.exec(line)) : log.push(line)));
    }

    void ended.then(() => reject(new Error(`netd ended: ${log.join("\n")}`)));
  });
  return { child, ended, match };
}

/** A real `netd serve` on free loopback ports, with a folder of its own. */
export class Daemon {
  /** Its warnings and errors. */ log = [];
  #folder = mkdtempSync(join(tmpdir(), "netd-web-"));
  #flags = [];
  #run;
  #networks = 0;

  /** @param tokens The lines of a tokens file, if any. The first token is the one that this class uses. */
  static async start(...tokens) {
    const daemon = new Daemon();
    if (tokens.length > 0) {
      const file = join(daemon.#folder, "tokens");
      writeFileSync(file, tokens.join("\n"), { mode: 0o600 });
      [daemon.#flags, daemon.token] = [["--tokens", file], tokens[0].split(" ")[0]];
    }

    await daemon.launch();
    return daemon;
  }

  /** After a `kill`, it comes back at the same HTTP address. */
  async launch() {
    const http = this.address ? new URL(this.address).host : "127.0.0.1:0";
    const where = ["--data", join(this.#folder, "data"), "--listen", "127.0.0.1:0", "--http", http];
    const words = ["serve", ...where, "--log-level", "warning", ...this.#flags];
    this.#run = await startNetd(words, /listening on (\S+), HTTP on (\S+),/, this.log);
    [, this.grpcAddress, this.address] = this.#run.match;
  }

  async kill() {
    this.#run.child.kill("SIGKILL");
    await this.#run.ended;
  }

  async stop() {
    await this.kill();
    rmSync(this.#folder, { recursive: true });
    // Kestrel warns when a starved machine has not run it for a second.
    assert.deepEqual(this.log.filter((line) => !line.includes("the heartbeat has been running for")), []);
  }

  open(path, body, method = body ? "POST" : "GET") {
    const headers = { "content-type": "application/json" };
    if (this.token) headers.authorization = `Bearer ${this.token}`;
    return fetch(`${this.address}/v1/${path}`, { method, headers, body: body && JSON.stringify(body) });
  }

  async call(path, body, method) {
    const response = await this.open(path, body, method);
    const answer = await response.json();
    assert(response.ok, answer.message);
    return answer;
  }

  apply(network, ...events) {
    return this.call(`networks/${network}/apply`, { events });
  }

  /** Makes a network of these events, and gives its name. */
  async create(events, network = {}) {
    const { name = `net-${++this.#networks}` } = network;
    await this.call("networks", { network: { ...network, name } });
    await this.call(`networks/${name}/apply`, { events });
    return name;
  }

  async statusOf(name) {
    return (await this.call("networks")).networks.find(({ network }) => network.name === name);
  }
}
