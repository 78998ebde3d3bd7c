import { Injectable } from '@nestjs/common';
import { stringifyJson } from '../../core/json/raw-json.js';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import type { Actor } from '../../infrastructure/http/access.js';
import { JournalService } from '../journal/journal.service.js';
import { ServerRecord } from './server-record.entity.js';

export interface RecordKind<Value extends object> {
  /** The row's key, and the resource's type in the audit log. */
  name: string;
  /** The value until one is stored. */
  empty: Value;
  /** Reads the stored JSON, where `JSON.parse` will not do. */
  parse?: (text: string) => Value;
  /** What the audit log shows, where that is not the whole value. */
  audited?: (value: Value) => object;
}

/** Stores what a server has one of, and keeps it in memory until any process changes it. */
@Injectable()
export class ServerRecordsService {
  // Promises are kept and not their results, so a read that a signal overtakes cannot put back what is stale.
  private readonly reads = new Map<string, Promise<object>>();

  constructor(
    private readonly database: Database,
    private readonly journal: JournalService,
    private readonly pubSub: PubSub,
  ) {
    pubSub.on('server-record', (name) => this.reads.delete(name));
    pubSub.onConnectionChange(() => this.reads.clear());
  }

  /** It may take a connection, so call it before a transaction and not inside one. The value is shared: do not change it. */
  get<Value extends object>(kind: RecordKind<Value>): Promise<Value> {
    const { name } = kind;
    const known = this.reads.get(name);
    if (known) return known as Promise<Value>;
    const read = this.database
      .lookUp(NO_TENANT, ({ manager }) => manager.findOneBy(ServerRecord, { name }))
      .then((record) => valueOf(kind, record));
    const forget = (): void => {
      if (this.reads.get(name) === read) this.reads.delete(name);
    };
    // While notifications may be missed, only the callers who wait for this read share it.
    read.then(this.pubSub.listening ? undefined : forget, forget);
    this.reads.set(name, read);
    return read;
  }

  /** Audited as `<name>.updated`. */
  replace<Value extends object>(kind: RecordKind<Value>, value: Value, actor: Actor): Promise<void> {
    const { name, empty, audited = (whole: Value) => whole } = kind;
    return this.database.transaction(async (transaction) => {
      const { manager } = transaction;
      // Gives even the first two changes a row to lock, so that each entry of the audit log follows from the last.
      await transaction.run('INSERT INTO hooklane.server_records VALUES ($1, $2) ON CONFLICT DO NOTHING', [
        name,
        stringifyJson(empty),
      ]);
      const stored = await manager.findOne(ServerRecord, { where: { name }, lock: { mode: 'pessimistic_write' } });
      await manager.update(ServerRecord, { name }, { value: stringifyJson(value) });
      await this.journal.audit(transaction, {
        tenantId: null,
        actor,
        action: `${name}.updated`,
        resourceId: name,
        before: audited(valueOf(kind, stored)),
        after: audited(value),
      });
      await transaction.broadcast('server-record', name);
    });
  }
}

function valueOf<Value extends object>({ empty, parse }: RecordKind<Value>, record: ServerRecord | null): Value {
  if (!record) return empty;
  return parse ? parse(record.value) : (JSON.parse(record.value) as Value);
}
