import { randomUUID } from "node:crypto";
import { create, toBinary, type MessageInitShape } from "@bufbuild/protobuf";
import { status } from "@grpc/grpc-js";
import { Connection, type Stream } from "./connection.js";
import { NetdError, rejectionError, UnavailableError } from "./errors.js";
import type { Failover } from "./failover.js";
import * as v1 from "./v1.js";

type Request = MessageInitShape<typeof v1.ApplyRequestSchema>;

interface Unanswered {
  request: Uint8Array;
  resolve(answer: v1.ApplyResponse): void;
  reject(error: Error): void;
}

const requestsThatTheDaemonRemembers = 4096;

/**
 * Applies requests to one network, in order and once each: after a broken stream it sends again what was not
 * answered, under the same producer and sequence. A rejection fails one request; any other error fails all that are
 * unanswered, and all later ones.
 */
export class Writer {
  /** The name that the daemon knows this writer by. No two writers share one. */
  readonly producer: string = randomUUID();

  readonly #failover: Failover;
  readonly #closed: AbortSignal;
  readonly #network: string;
  readonly #window: number;

  // By sequence. Only those that the window has reached are sent.
  readonly #unanswered = new Map<number, Unanswered>();
  readonly #waitingForRoom = new Map<number, () => void>();
  #sequence = 0;
  #answered = 0;
  #answering: Promise<void> | undefined;
  #connection: Connection | undefined;
  #stream: Stream<v1.ApplyResponse> | undefined;
  #failure: Error | undefined;

  constructor(failover: Failover, closed: AbortSignal, network: string, window: number) {
    if (!Number.isInteger(window) || window < 1 || window > requestsThatTheDaemonRemembers) {
      throw new RangeError(`window must be from 1 to ${requestsThatTheDaemonRemembers}.`);
    }
    this.#failover = failover;
    this.#closed = closed;
    this.#network = network;
    this.#window = window;
  }

  /** Applies the events as one revision. */
  async apply(...events: MessageInitShape<typeof v1.EventSchema>[]): Promise<v1.ApplyResponse> {
    return (await this.send({ events })).answer;
  }

  /**
   * Waits only for room in the window, and gives the promise of the answer. The writer fills in the network, the
   * producer and the sequence, on a copy.
   */
  async send(given: Request): Promise<{ answer: Promise<v1.ApplyResponse> }> {
    if (this.#failure) {
      throw this.#failure;
    }
    const stamp = { network: this.#network, producer: this.producer, sequence: BigInt(this.#sequence + 1) };
    const request = toBinary(v1.ApplyRequestSchema, { ...create(v1.ApplyRequestSchema, given), ...stamp });
    const sequence = ++this.#sequence;
    const answer = new Promise<v1.ApplyResponse>((resolve, reject) => {
      this.#unanswered.set(sequence, { request, resolve, reject });
    });

    // A caller that is still sending has not had its turn to await this.
    answer.catch(() => undefined);
    this.#answering ??= this.#answerAll();
    if (sequence <= this.#answered + this.#window) {
      this.#stream?.write(request);
    } else {
      await new Promise<void>((resolve) => this.#waitingForRoom.set(sequence, resolve));
    }
    return { answer };
  }

  /** Waits for the answers that are due, and closes the stream. */
  async close(): Promise<void> {
    this.#failure ??= new NetdError(status.CANCELLED, "The writer is closed.");
    await this.#answering;
    this.#disconnect();
  }

  async #answerAll(): Promise<void> {
    try {
      while (this.#unanswered.size > 0) {
        this.#settle(await this.#failover.run("patiently", this.#closed, (address) => this.#read(address)));
      }
    } catch (error) {
      this.#failure = error as Error;
      this.#unanswered.forEach((unanswered) => unanswered.reject(error as Error));
      this.#waitingForRoom.forEach((wake) => wake());
      this.#unanswered.clear();
      this.#disconnect();
    }
    this.#answering = undefined;
  }

  #settle(answer: v1.ApplyResponse): void {
    const oldest = this.#unanswered.get(++this.#answered)!;
    this.#unanswered.delete(this.#answered);
    if (answer.rejection) {
      oldest.reject(rejectionError(answer.rejection.code, answer.rejection.message, answer.rejection.eventIndex));
    } else {
      oldest.resolve(answer);
    }

    const admitted = this.#answered + this.#window;
    this.#write(admitted);
    this.#waitingForRoom.get(admitted)?.();
    this.#waitingForRoom.delete(admitted);
  }

  #write(sequence: number): void {
    const unanswered = this.#unanswered.get(sequence);
    if (unanswered) {
      this.#stream?.write(unanswered.request);
    }
  }

  async #read(address: URL): Promise<v1.ApplyResponse> {
    try {
      if (!this.#stream) {
        this.#connection = await Connection.open(address, this.#failover, true, this.#closed);
        const { apply } = v1.NetworkService.method;
        this.#stream = this.#connection.call<typeof v1.ApplyResponseSchema>(apply, this.#closed);
        for (let ahead = 1; ahead <= this.#window; ahead++) {
          this.#write(this.#answered + ahead);
        }
      }
      const answer = await this.#stream.read();
      if (!answer) {
        throw new UnavailableError("The daemon ended the stream before it had answered.");
      }
      return answer;
    } catch (error) {
      this.#disconnect();
      throw error;
    }
  }

  #disconnect(): void {
    this.#stream?.cancel();
    this.#connection?.close();
    this.#stream = this.#connection = undefined;
  }
}
