import { setMaxListeners } from "node:events";
import { create, toBinary } from "@bufbuild/protobuf";
import type { DescMessage, DescMethod, DescService, MessageInitShape, MessageShape } from "@bufbuild/protobuf";
import { status } from "@grpc/grpc-js";
import { Connection } from "./connection.js";
import { Credentials, type CredentialOptions } from "./credentials.js";
import { NetdError } from "./errors.js";
import { Failover, type Retry } from "./failover.js";
import { Mirror } from "./mirror.js";
import { joinPieces } from "./tree.js";
import * as v1 from "./v1.js";
import { Writer } from "./writer.js";

export interface ClientOptions extends CredentialOptions {
  /** How long to go on trying after a failure. Default 30,000; it may be Infinity. */
  patienceMs?: number;
  /** A connection that says nothing for this long is broken. Default 15,000: three heartbeats. */
  silenceMs?: number;
}

/** A service's unary calls. */
export type Calls<Service extends DescService, Methods = Service["method"]> = {
  [Name in keyof Methods as Methods[Name] extends { methodKind: "unary" } ? Name : never]:
    Methods[Name] extends { input: infer Input extends DescMessage; output: infer Output extends DescMessage }
      ? (request: MessageInitShape<Input>, options?: { signal?: AbortSignal }) => Promise<MessageShape<Output>>
      : never;
};

/** A client for one daemon, which may have several addresses. Calls fail over, and are retried where that is safe. */
export class Client {
  readonly networks: Calls<typeof v1.NetworkService> = this.#callsOf(v1.NetworkService);
  readonly queries: Calls<typeof v1.QueryService> = this.#callsOf(v1.QueryService);
  readonly routes: Calls<typeof v1.RouteService> = this.#callsOf(v1.RouteService);
  readonly state: Calls<typeof v1.StateService> = this.#callsOf(v1.StateService);
  readonly agents: Calls<typeof v1.AgentService> = this.#callsOf(v1.AgentService);

  readonly #failover: Failover;
  readonly #connections = new Map<URL, Promise<Connection>>();
  readonly #closing = new AbortController();

  /** Each address is like http://127.0.0.1:7411. Nothing connects before the first call. */
  constructor(addresses: string | readonly string[], options: ClientOptions = {}) {
    const { patienceMs = 30_000, silenceMs = 15_000 } = options;
    const all = [addresses].flat();
    this.#failover = new Failover(all, new Credentials(all, options), patienceMs, silenceMs);
    setMaxListeners(0, this.#closing.signal);
  }

  /** `window` is how many requests may be unanswered: at most 4,096, as the daemon remembers no more. */
  writer(network: string, { window = 256 }: { window?: number } = {}): Writer {
    return new Writer(this.#failover, this.#closing.signal, network, window);
  }

  /** The mirror keeps the cursor, so the request's `after` must be unset. */
  mirror(request: MessageInitShape<typeof v1.WatchRequestSchema>): Mirror {
    return new Mirror(this.#failover, this.#closing.signal, create(v1.WatchRequestSchema, request));
  }

  /** Computes a tree once, and joins the parts in which it comes. */
  async computeTree(
    request: MessageInitShape<typeof v1.ComputeTreeRequestSchema>,
    options?: { signal?: AbortSignal },
  ): Promise<v1.ComputeTreeResponse> {
    const parts = await this.#call(v1.QueryService.method.computeTree, request, options?.signal);
    return { ...parts[0]!, tree: joinPieces(parts.map((part) => part.tree!)) };
  }

  /** Ends its calls, writers and mirrors at once, with a `NetdError` whose code is CANCELLED. */
  close(): void {
    this.#closing.abort(new NetdError(status.CANCELLED, "The client is closed."));
  }

  #callsOf<Service extends DescService>(service: Service): Calls<Service> {
    const calls = service.methods.filter((method) => method.methodKind === "unary").map((method) => [
      method.localName,
      async (request: Record<string, unknown>, options?: { signal?: AbortSignal }) =>
        (await this.#call(method, request, options?.signal))[0],
    ]);
    return Object.fromEntries(calls) as Calls<Service>;
  }

  #call<Output extends DescMessage>(
    method: DescMethod & { output: Output },
    request: Record<string, unknown>,
    given: AbortSignal | undefined,
  ): Promise<MessageShape<Output>[]> {
    const signal = given ? AbortSignal.any([given, this.#closing.signal]) : this.#closing.signal;
    const encoded = toBinary(method.input, create(method.input, request));
    return this.#failover.run(retryOf(method), signal, async (address) => {
      const stream = (await unlessAborted(this.#connectionTo(address), given)).call<Output>(method, signal);
      stream.write(encoded);
      stream.end();
      const responses: MessageShape<Output>[] = [];
      for (let response = await stream.read(); response; response = await stream.read()) {
        responses.push(response);
      }
      return responses;
    });
  }

  /** Calls that come together share one attempt to connect. */
  async #connectionTo(address: URL): Promise<Connection> {
    const known = this.#connections.get(address);
    const connection = await known;
    if (connection?.isReady) {
      return connection;
    }
    if (this.#connections.get(address) !== known) {
      return this.#connectionTo(address);
    }
    connection?.drain();
    const opening = Connection.open(address, this.#failover, true, this.#closing.signal);
    this.#connections.set(address, opening);
    opening.catch(() => this.#connections.delete(address));
    return opening;
  }
}

/** Stops waiting when the signal aborts. The work goes on, since other calls may share it. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason as Error);
    signal?.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/** A call of NetworkService that is not named here is taken to change something. */
function retryOf(method: DescMethod): Retry {
  const onlyReads = method.parent !== v1.NetworkService || ["ListNetworks", "Preview"].includes(method.name);
  return onlyReads ? "patiently" : "if never sent";
}
