import { Injectable } from '@nestjs/common';
import { seconds } from '../../core/time/duration.js';
import { ConnectionSource } from '../database/connection-source.js';
import { IS_READ_ONLY } from '../database/connection.js';
import { HotPool } from '../database/hot-pool.service.js';
import { PubSub } from '../database/pub-sub.service.js';
import type { Statement } from '../database/sql.js';

/** Returns why the process cannot do its work, or undefined. */
export type ReadinessCheck = () => string | undefined;

const CAN_WRITE: Statement = { name: 'can-write', text: `SELECT WHERE NOT ${IS_READ_ONLY}` };
const ANSWER_TIMEOUT = seconds(3);
const UNREACHABLE = 'PostgreSQL cannot be reached, or takes no writes.';

/** Whether this process can do its work. */
@Injectable()
export class ReadinessService {
  private readonly checks: ReadinessCheck[];
  private asking: Promise<string | undefined> | undefined;

  constructor(
    private readonly pool: HotPool,
    pubSub: PubSub,
    connections: ConnectionSource,
  ) {
    this.checks = [
      () => (pubSub.connected ? undefined : UNREACHABLE),
      () => (connections.waitsForStandby ? 'PostgreSQL cannot commit: its synchronous standby is away.' : undefined),
    ];
  }

  add(check: ReadinessCheck): void {
    this.checks.push(check);
  }

  async fault(): Promise<string | undefined> {
    for (const check of this.checks) {
      const fault = check();
      if (fault !== undefined) return fault;
    }
    return new Promise((resolve) => {
      // An answer that has waited for a busy event loop is read before the immediate.
      const timer = setTimeout(() => setImmediate(resolve, 'PostgreSQL does not answer.'), ANSWER_TIMEOUT);
      void this.askDatabase()
        .then(resolve)
        .finally(() => clearTimeout(timer));
    });
  }

  /** On the pool that publishing and delivery use. Anyone may call `/readyz`, so callers share one statement. */
  private askDatabase(): Promise<string | undefined> {
    return (this.asking ??= this.pool
      .run(CAN_WRITE)
      .then(
        (rows) => (rows.length > 0 ? undefined : UNREACHABLE),
        () => UNREACHABLE,
      )
      .finally(() => (this.asking = undefined)));
  }
}
