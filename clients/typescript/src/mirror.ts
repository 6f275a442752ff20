import { clone, create, toBinary } from "@bufbuild/protobuf";
import { Connection, type Stream } from "./connection.js";
import { UnavailableError } from "./errors.js";
import type { Failover } from "./failover.js";
import { joinPieces, Tree, type MirroredTree } from "./tree.js";
import * as v1 from "./v1.js";

/**
 * A copy of a network's trees. It changes only while `follow` is asked for the next update, so the loop's body
 * always sees one whole revision. For one reader at a time.
 */
export class Mirror {
  readonly #failover: Failover;
  readonly #closed: AbortSignal;
  readonly #request: v1.WatchRequest;
  readonly #trees = new Map<string, Tree>();
  #cursor: v1.Cursor | undefined;
  #ownLinks: v1.OwnLinks | undefined;

  constructor(failover: Failover, closed: AbortSignal, request: v1.WatchRequest) {
    if (request.after) {
      throw new TypeError("A mirror starts from a snapshot, so `after` must be unset.");
    }
    this.#failover = failover;
    this.#closed = closed;
    this.#request = clone(v1.WatchRequestSchema, request);
  }

  /** Undefined before the first snapshot. */
  get cursor(): v1.Cursor | undefined {
    return this.#cursor;
  }

  get trees(): ReadonlyMap<string, MirroredTree> {
    return this.#trees;
  }

  /**
   * For a request with `node` and `withCauses`: that node's links, and what holds each down. Otherwise undefined,
   * as it is from a daemon that knows no causes.
   */
  get ownLinks(): v1.OwnLinks | undefined {
    return this.#ownLinks;
  }

  /**
   * Gives a snapshot and then each revision, with its parts joined, once the mirror holds it. After the first
   * snapshot it waits for a daemon for ever. A second call goes on where the first stopped. Heartbeats that move
   * only the cursor are given where asked for.
   */
  async *follow(options: { heartbeats?: boolean; signal?: AbortSignal } = {}): AsyncGenerator<v1.Update, never> {
    const signal = options.signal ? AbortSignal.any([options.signal, this.#closed]) : this.#closed;
    const { silenceMs } = this.#failover;

    // A connection of its own, so that a silent one can be dropped.
    let connection: Connection | undefined;
    let stream: Stream<v1.WatchResponse> | undefined;
    let unread: v1.Update[] = [];
    let history = "";
    const disconnect = () => {
      stream?.cancel();
      connection?.close();
      [connection, stream, unread] = [undefined, undefined, []];
    };
    const attempt = async (address: URL) => {
      try {
        connection ??= await Connection.open(address, this.#failover, false, signal);
        stream ??= this.#watch(connection, signal);
        const parts: v1.Update[] = [];
        while (parts.at(-1)?.more ?? true) {
          if (unread.length > 0) {
            parts.push(unread.pop()!);
          } else {
            const response = await receive(stream, silenceMs);
            [history, unread] = [response.history, response.updates.reverse()];
          }
        }
        return this.#install(parts, history);
      } catch (error) {
        disconnect();
        throw error;
      }
    };

    try {
      for (;;) {
        const update = await this.#failover.run(this.#cursor ? "forever" : "patiently", signal, attempt);
        if (options.heartbeats || !update.heartbeat || update.ownLinks) {
          yield update;
        }
      }
    } finally {
      disconnect();
    }
  }

  #watch(connection: Connection, signal: AbortSignal): Stream<v1.WatchResponse> {
    const stream = connection.call<typeof v1.WatchResponseSchema>(v1.NetworkService.method.watch, signal);
    stream.write(toBinary(v1.WatchRequestSchema, this.#request));
    stream.end();
    return stream;
  }

  #install(parts: v1.Update[], history: string): v1.Update {
    const update = join(parts);
    const hasStrayPart = parts.slice(1).some((part) => part.reset || part.revision !== update.revision);
    if (hasStrayPart || !(update.reset || this.#continues(update, history))) {
      // Only a snapshot can be trusted now.
      delete this.#request.after;
      throw new UnavailableError(`Revision ${update.revision} does not follow the last one.`);
    }
    if (update.reset) {
      this.#trees.clear();
    }
    this.#ownLinks = update.ownLinks ?? (update.reset ? undefined : this.#ownLinks);
    for (const delta of update.trees) {
      if (delta.deleted) {
        this.#trees.delete(delta.tree);
      } else if (delta.spec) {
        this.#trees.set(delta.tree, new Tree(delta.spec));
      }
      this.#trees.get(delta.tree)?.install(delta, this.#request.node);
    }
    this.#request.after = create(v1.CursorSchema, { history, revision: update.revision });
    this.#cursor = { ...this.#request.after };
    return update;
  }

  #continues(update: v1.Update, history: string): boolean {
    const held = this.#request.after;
    return (
      held?.history === history &&
      held.revision === update.previousRevision &&
      update.revision >= held.revision + (update.heartbeat ? 0n : 1n) &&
      update.trees.every((delta) => delta.deleted || delta.spec || this.#trees.has(delta.tree))
    );
  }
}

async function receive(stream: Stream<v1.WatchResponse>, silenceMs: number): Promise<v1.WatchResponse> {
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), silenceMs)));
  const response = await Promise.race([stream.read(), silence]).finally(() => clearTimeout(timer));
  if (!response) {
    throw new UnavailableError("The watch has ended, or its heartbeats have.");
  }
  return response;
}

function join(parts: v1.Update[]): v1.Update {
  const pieces = new Map<string, v1.TreeDelta[]>();
  for (const piece of parts.flatMap((part) => part.trees)) {
    pieces.set(piece.tree, [...(pieces.get(piece.tree) ?? []), piece]);
  }
  const events = parts.flatMap((part) => part.events);
  const whole = { ...parts[0]!, more: false, events, trees: [...pieces.values()].map(joinPieces) };
  if (whole.ownLinks) {
    whole.ownLinks.links = parts.flatMap((part) => part.ownLinks?.links ?? []);
  }
  return whole;
}
