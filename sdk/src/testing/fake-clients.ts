import { Hooklane } from '../client.js';
import { MultiTenantHooklane } from '../multi-tenant-client.js';
import type { AnyEvents, PublishableEvent } from '../new-event.js';
import { DEFAULT_TENANT, type HooklaneOptions } from '../options.js';
import type { OutboxOptions } from '../outbox.js';
import { stringifyJson } from '../raw-json.js';
import { runnerOf, type Transaction } from '../transaction.js';
import type { RecordedEvent } from './event-log.js';
import { FakeServer } from './fake-server.js';

/** A `Hooklane` that records what it is asked to publish, and sends nothing. */
export class FakeHooklane<EventMap extends object = AnyEvents> extends Hooklane<EventMap> {
  constructor(
    { tenant }: Pick<HooklaneOptions, 'tenant'> = {},
    readonly server = new FakeServer<EventMap>(),
  ) {
    super({ ...server.clientOptions, tenant });
  }

  /** What has been published, oldest first. */
  get published(): RecordedEvent<EventMap>[] {
    return this.server.published;
  }

  /** Records the event at once. It runs no SQL, so the database needs no Hooklane, and a rollback goes unnoticed. */
  override async publishInTransaction(
    transaction: Transaction,
    event: PublishableEvent<EventMap>,
    options?: OutboxOptions,
  ): Promise<void> {
    // For the real client's checks of the arguments.
    runnerOf(transaction);
    await super.publishInTransaction({ query: () => Promise.resolve() }, event, options);
    this.server.log.add(options?.tenant ?? this.transport.tenant ?? DEFAULT_TENANT, [stringifyJson(event)]);
  }
}

/** A `MultiTenantHooklane` that records what it and its tenants' clients are asked to publish, and sends nothing. */
export class FakeMultiTenantHooklane<EventMap extends object = AnyEvents> extends MultiTenantHooklane<EventMap> {
  readonly server: FakeServer<EventMap>;

  constructor() {
    const server = new FakeServer<EventMap>();
    super(server.clientOptions);
    this.server = server;
  }

  /** What has been published for all tenants, oldest first. */
  get published(): RecordedEvent<EventMap>[] {
    return this.server.published;
  }

  /** @internal */
  protected override createClient(options: HooklaneOptions): Hooklane<EventMap> {
    return new FakeHooklane(options, this.server);
  }
}
