import type { Socket } from "node:net";
import * as grpc from "@grpc/grpc-js";

/**
 * Channel credentials that keep hold of their channel's sockets. grpc-js closes a socket only once the other side
 * has, which a frozen daemon never does, and it shows its sockets to nothing but the credentials.
 */
export class SocketKeeper extends grpc.ChannelCredentials {
  readonly #inner: grpc.ChannelCredentials;
  readonly #sockets = new Set<Socket>();
  #isDestroyed = false;

  constructor(inner: grpc.ChannelCredentials) {
    super();
    this.#inner = inner;
  }

  destroySockets(): void {
    this.#isDestroyed = true;
    this.#sockets.forEach((socket) => socket.destroy());
  }

  override _isSecure(): boolean {
    return this.#inner._isSecure();
  }

  override _equals(other: grpc.ChannelCredentials): boolean {
    return other === this;
  }

  override _createSecureConnector(
    ...given: Parameters<grpc.ChannelCredentials["_createSecureConnector"]>
  ): grpc.experimental.SecureConnector {
    const connector = this.#inner._createSecureConnector(...given);
    const connect = connector.connect.bind(connector);
    connector.connect = (socket) => {
      this.#sockets.add(socket);
      return this.#isDestroyed ? Promise.reject(new Error("The connection is closed.")) : connect(socket);
    };
    return connector;
  }
}
