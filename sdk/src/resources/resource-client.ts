import type { Transport } from '../transport.js';

/** The calls on one kind of resource. */
export abstract class ResourceClient {
  /** @internal */
  protected readonly transport: Transport;

  /** @internal */
  constructor(transport: Transport) {
    this.transport = transport;
  }
}
