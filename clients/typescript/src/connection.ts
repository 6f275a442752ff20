import { fromBinary, type DescMessage, type DescMethod, type MessageShape } from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import type { Credentials } from "./credentials.js";
import { errorOf, NeverSentError } from "./errors.js";
import { SocketKeeper } from "./sockets.js";

/** One call of any kind. Requests go in encoded, so that they can be sent again as they were. */
export interface Stream<Response> {
  write(request: Uint8Array): void;
  /** Says that no more requests will come. */
  end(): void;
  /** The next response, or undefined where the call has ended well. */
  read(): Promise<Response | undefined>;
  cancel(): void;
}

/** One connection to one address. It is never made again: a broken one is replaced. */
export class Connection {
  readonly #client: grpc.Client;
  readonly #credentials: Credentials;
  readonly #sockets: SocketKeeper;
  readonly #lifetime: AbortSignal;

  private constructor(address: URL, credentials: Credentials, lifetime: AbortSignal, options: grpc.ClientOptions) {
    const secure = address.protocol === "https:";
    this.#sockets = new SocketKeeper(secure ? credentials.tls : grpc.credentials.createInsecure());
    const target = `${address.hostname}:${address.port || (secure ? 443 : 80)}`;
    this.#client = new grpc.Client(target, this.#sockets, options);
    this.#credentials = credentials;
    this.#lifetime = lifetime;
    lifetime.addEventListener("abort", this.close);
  }

  /**
   * Pings find a dead connection under calls that may rightly be silent for long. It closes when `lifetime` aborts,
   * even while it connects.
   */
  static async open(
    address: URL,
    { credentials, silenceMs }: { credentials: Credentials; silenceMs: number },
    pings: boolean,
    lifetime: AbortSignal,
  ): Promise<Connection> {
    lifetime.throwIfAborted();
    const half = Math.max(silenceMs / 2, 1000);
    const connection = new Connection(address, credentials, lifetime, {
      "grpc.max_receive_message_length": -1,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.enable_http_proxy": 0,
      "grpc.enable_retries": 0,
      ...(pings && { "grpc.keepalive_time_ms": half, "grpc.keepalive_timeout_ms": half }),
    });
    if (!(await connection.#connect(Date.now() + silenceMs))) {
      connection.close();
      lifetime.throwIfAborted();
      const doubt = address.protocol === "https:" ? ", or TLS fails" : "";
      throw new NeverSentError(`No daemon answers at ${address.origin}${doubt}.`);
    }
    return connection;
  }

  get isReady(): boolean {
    return this.#client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
  }

  /** On the wire every kind of call is a pair of streams. Once the signal aborts, reading throws its reason. */
  call<Output extends DescMessage>(
    method: DescMethod & { output: Output },
    signal: AbortSignal,
  ): Stream<MessageShape<Output>> {
    signal.throwIfAborted();
    const call = this.#client.makeBidiStreamRequest(
      `/${method.parent.typeName}/${method.name}`,
      (request: Uint8Array) => Buffer.from(request.buffer, request.byteOffset, request.length),
      (response: Buffer) => fromBinary<Output>(method.output, response),
      this.#credentials.metadata(),
    );
    const cancel = () => call.cancel();
    signal.addEventListener("abort", cancel);
    call.on("status", () => signal.removeEventListener("abort", cancel));

    // An error may come while nobody reads. The iterator still throws it.
    call.on("error", () => undefined);
    const responses: AsyncIterator<MessageShape<Output>, undefined> = call[Symbol.asyncIterator]();
    return {
      write: (request) => call.write(request),
      end: () => call.end(),
      cancel,
      async read() {
        try {
          return (await responses.next()).value;
        } catch (error) {
          signal.throwIfAborted();
          throw errorOf(error as grpc.ServiceError);
        }
      },
    };
  }

  /** Takes no more calls, and lets those that are under way finish. */
  drain(): void {
    this.#lifetime.removeEventListener("abort", this.close);
    this.#client.close();
  }

  readonly close = (): void => {
    this.drain();

    // After the calls that end with it have been cancelled.
    setImmediate(() => this.#sockets.destroySockets());
  };

  /** Unlike waitForReady, this ends at the first refusal. */
  async #connect(deadline: number): Promise<boolean> {
    const channel = this.#client.getChannel();
    for (;;) {
      const state = channel.getConnectivityState(true);
      if (state !== grpc.connectivityState.IDLE && state !== grpc.connectivityState.CONNECTING) {
        return state === grpc.connectivityState.READY;
      }
      if (await new Promise((timedOut) => channel.watchConnectivityState(state, deadline, timedOut))) {
        return false;
      }
    }
  }
}
