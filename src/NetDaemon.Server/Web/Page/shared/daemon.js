export const Code =
  { cancelled: 1, unknown: 2, deadlineExceeded: 4, aborted: 10, unimplemented: 12, internal: 13, unavailable: 14 };

// Relative to this file, so that a proxy may serve the page under a path of its own.
const base = new URL("..", import.meta.url);

export class Refusal extends Error {
  /** @param {{ code: number, message: string }} status */
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }
}

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Refusal ? error.message : "The daemon cannot be reached.");

/** @typedef {{ query?: Record<string, string>, body?: object, signal?: AbortSignal }} Call */

/** The daemon's JSON API. */
export class Daemon {
  /** @param {string} token Empty for none. */
  constructor(token) {
    this.token = token;
  }

  /** @param {string} network @param {string} route */
  static pathOf = (network, route) => `v1/networks/${encodeURIComponent(network)}/${route}`;

  /** @template T @param {string} path @param {Call} [call] @returns {Promise<T>} */
  async ask(path, call = {}) {
    return (await this.#open(path, call)).json();
  }

  /** @template T @param {string} path @param {Call} call @returns {AsyncGenerator<T>} */
  async *stream(path, call) {
    const body = /** @type {ReadableStream<Uint8Array<ArrayBuffer>>} */ ((await this.#open(path, call)).body);
    const [reader, decoder] = [body.getReader(), new TextDecoder()];
    let unfinished = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = decoder.decode(chunk.value, { stream: true }).split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      for (const line of lines) {
        const message = JSON.parse(line);
        if (message.error) throw new Refusal(message.error);
        yield message;
      }
    }
  }

  /** @param {string} path @param {Call} call */
  async #open(path, { query = {}, body, signal }) {
    const address = new URL(path, base);
    address.search = new URLSearchParams(query).toString();
    const headers = new Headers(body && { "content-type": "application/json" });
    if (this.token) headers.set("authorization", `Bearer ${this.token}`);

    // Without no-store, a browser holds a request back while another tab streams from the same address.
    const response = await fetch(address, {
      method: body ? "POST" : "GET", body: body && JSON.stringify(body), headers, signal, cache: "no-store",
    });
    if (response.ok) return response;

    const fallback = { code: Code.unavailable, message: `The server answered with status ${response.status}.` };
    const status = await response.json().catch(() => fallback);
    throw new Refusal(status?.message ? status : fallback);
  }
}
