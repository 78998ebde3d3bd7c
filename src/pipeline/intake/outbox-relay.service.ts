import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { Partitions } from '../../infrastructure/database/partitions.service.js';
import { Signals } from '../../infrastructure/database/pub-sub.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { Dispatch } from '../lanes/new-delivery-dispatcher.service.js';
import { membersOf, stringOf } from '../../core/json/members.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { Repeater } from '../../infrastructure/observability/periodic-task.js';
import { notFound, Problem } from '../../core/problems/problem.js';
import { Admission } from './event-validator.service.js';
import { type Publication, route } from './routed-publish.js';
import { type EventInput, readEvent } from './parse-publish-request.js';
import { Routes, type TenantRoutes } from './routing-table-cache.service.js';
import { storeEvents } from './store-events.sql.js';

interface Row {
  id: string;
  operational: boolean;
  tenantId: string;
  event: string;
}

// An application's transaction sends no signal, as NOTIFY would make its commits queue behind one another.
const POLL_INTERVAL = 500;
const ROWS_PER_ROUND = 500;
const BYTES_PER_ROUND = 8 * 1024 * 1024;

const ANY_WAITING: Statement = {
  name: 'any-in-outbox',
  text: 'SELECT FROM hooklane.outbox WHERE refused_because IS NULL LIMIT 1',
};

// One worker feeds at a time, so that events keep the order in which they were written.
const TAKE_TURN = `SELECT FROM pg_try_advisory_xact_lock(hashtext('hooklane.outbox')) AS locked WHERE locked`;

const READ_WAITING: Statement = {
  name: 'read-outbox',
  text: `
    SELECT id, operational, tenant_id AS "tenantId", event FROM (
      SELECT *, sum(octet_length(event)) OVER (ORDER BY id) - octet_length(event) AS bytes_before
      FROM hooklane.outbox WHERE refused_because IS NULL ORDER BY id LIMIT ${ROWS_PER_ROUND}
    ) AS waiting WHERE bytes_before < ${BYTES_PER_ROUND}`,
};

/** Moves events from the outbox into intake, in one transaction. One that intake refuses stays, with the reason. */
@Injectable()
export class OutboxFeeder implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly repeater: Repeater;

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: Partitions,
    private readonly routes: Routes,
    private readonly admission: Admission,
    private readonly dispatch: Dispatch,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
    private readonly log: Log,
    signals: Signals,
  ) {
    this.repeater = new Repeater('Feeding the outbox', POLL_INTERVAL, log, () => this.feed());
    signals.on('outbox', () => this.repeater.runSoon());
  }

  onApplicationBootstrap(): void {
    this.repeater.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.repeater.stop();
  }

  private async feed(): Promise<void> {
    if ((await this.pool.run(ANY_WAITING)).length === 0) return;
    await this.partitions.around(() =>
      this.pool.transaction(async (transaction) => {
        if ((await transaction.run(TAKE_TURN)).length === 0) return;
        await this.store(transaction, await transaction.run<Row>(READ_WAITING));
        this.repeater.runSoon();
      }),
    );
  }

  private async store(transaction: Transaction, rows: Row[]): Promise<void> {
    const tenants = await Promise.all(rows.map(({ tenantId }) => this.routes.read(tenantId)));
    const done: string[] = [];
    const publications = new Map<Row, Publication>();
    for (const [index, row] of rows.entries()) {
      const publication = await this.publicationOf(row, tenants[index]);
      if (publication instanceof Problem) await this.refuse(transaction, row, publication);
      else if (publication) publications.set(row, publication);
      else done.push(row.id);
    }

    const startedAt = performance.now();
    const now = this.clock.now();
    const { results, queued } = await storeEvents(transaction, [...publications.values()], now);
    for (const [index, row] of [...publications.keys()].entries()) {
      const result = results[index];
      if (result instanceof Problem) await this.refuse(transaction, row, result);
      else if (result !== 'stale') done.push(row.id);
    }
    await transaction.run('DELETE FROM hooklane.outbox WHERE id = ANY ($1)', [done]);
    transaction.afterCommit(() => {
      this.metrics.eventsPublished.inc({ result: 'accepted' }, queued.length);
      this.dispatch.announce(queued, now, startedAt);
    });
  }

  /** Undefined for one of Hooklane's own events that no subscription wants, which is not worth storing. */
  private async publicationOf(row: Row, routes: TenantRoutes | undefined): Promise<Publication | Problem | undefined> {
    if (row.operational) {
      const publication = routes && route(routes, [operationalInput(row.event)]);
      return publication?.events.some(({ laneIds }) => laneIds.length > 0) ? publication : undefined;
    }
    if (!routes) return notFound('tenant', row.tenantId, 'Create it first.');
    try {
      const inputs = [readEvent(row.event)];
      await this.admission.check(inputs);
      return route(routes, inputs);
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  }

  private async refuse(transaction: Transaction, { id, tenantId }: Row, { message }: Problem): Promise<void> {
    await transaction.run('UPDATE hooklane.outbox SET refused_because = $2 WHERE id = $1', [id, message]);
    transaction.afterCommit(() =>
      this.log.warn('An event in the outbox was refused', { id, tenantId, reason: message }),
    );
  }
}

function operationalInput(json: string): EventInput {
  const { type = '', data = '{}' } = Object.fromEntries((membersOf(json) ?? []).map(({ key, value }) => [key, value]));
  return { type: stringOf(type) ?? '', data, bytes: Buffer.byteLength(data), labels: {}, path: '' };
}
