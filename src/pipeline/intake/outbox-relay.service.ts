import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { membersOf, stringOf } from '../../core/json/members.js';
import { notFound, Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PartitionsService } from '../../infrastructure/database/partitions.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import type { Statement } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import { Log } from '../../infrastructure/observability/log.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { PeriodicTask } from '../../infrastructure/observability/periodic-task.js';
import { NewDeliveryDispatcher } from '../lanes/new-delivery-dispatcher.service.js';
import { EventValidator } from './event-validator.service.js';
import { type EventInput, parseEvent } from './parse-publish-request.js';
import { type RoutedPublish, routePublish } from './routed-publish.js';
import { RoutingTableCache, type RoutingTable } from './routing-table-cache.service.js';
import { storeEvents } from './store-events.sql.js';

interface Row {
  id: string;
  operational: boolean;
  tenantId: string;
  event: string;
}

// An application's transaction sends no notification, as NOTIFY would make its commits queue behind one another.
const POLL_INTERVAL = 500;
const ROWS_PER_ROUND = 500;
const BYTES_PER_ROUND = 8 * 1024 * 1024;

const ANY_WAITING: Statement = {
  name: 'any-in-outbox',
  text: 'SELECT FROM hooklane.outbox WHERE refused_because IS NULL LIMIT 1',
};

// One worker relays at a time, so that events keep the order in which they were written.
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
export class OutboxRelay implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly task: PeriodicTask;

  constructor(
    private readonly pool: HotPool,
    private readonly partitions: PartitionsService,
    private readonly routingTables: RoutingTableCache,
    private readonly validator: EventValidator,
    private readonly dispatcher: NewDeliveryDispatcher,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
    private readonly log: Log,
    pubSub: PubSub,
  ) {
    this.task = new PeriodicTask('Feeding the outbox', POLL_INTERVAL, log, () => this.relay());
    pubSub.on('outbox', () => this.task.runSoon());
  }

  onApplicationBootstrap(): void {
    this.task.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.task.stop();
  }

  private async relay(): Promise<void> {
    if ((await this.pool.run(ANY_WAITING)).length === 0) return;
    await this.partitions.withPartitions(() =>
      this.pool.transaction(async (transaction) => {
        if ((await transaction.run(TAKE_TURN)).length === 0) return;
        await this.store(transaction, await transaction.run<Row>(READ_WAITING));
        this.task.runSoon();
      }),
    );
  }

  private async store(transaction: Transaction, rows: Row[]): Promise<void> {
    const tenants = await Promise.all(rows.map(({ tenantId }) => this.routingTables.read(tenantId)));
    const done: string[] = [];
    const publishes = new Map<Row, RoutedPublish>();
    for (const [index, row] of rows.entries()) {
      const publish = await this.routeRow(row, tenants[index]);
      if (publish instanceof Problem) await this.refuse(transaction, row, publish);
      else if (publish) publishes.set(row, publish);
      else done.push(row.id);
    }

    const startedAt = performance.now();
    const now = this.clock.now();
    const { results, queued } = await storeEvents(transaction, [...publishes.values()], now);
    for (const [index, row] of [...publishes.keys()].entries()) {
      const result = results[index];
      if (result instanceof Problem) await this.refuse(transaction, row, result);
      else if (result !== 'stale') done.push(row.id);
    }
    await transaction.run('DELETE FROM hooklane.outbox WHERE id = ANY ($1)', [done]);
    transaction.afterCommit(() => {
      this.metrics.eventsPublished.inc({ result: 'accepted' }, queued.length);
      this.dispatcher.dispatch(queued, now, startedAt);
    });
  }

  /** Undefined for one of Hooklane's own events that no subscription wants, which is not worth storing. */
  private async routeRow(row: Row, routes: RoutingTable | undefined): Promise<RoutedPublish | Problem | undefined> {
    if (row.operational) {
      const publish = routes && routePublish(routes, [operationalInput(row.event)]);
      return publish?.events.some(({ laneIds }) => laneIds.length > 0) ? publish : undefined;
    }
    if (!routes) return notFound('tenant', row.tenantId, 'Create it first.');
    try {
      const inputs = [parseEvent(row.event)];
      await this.validator.check(inputs);
      return routePublish(routes, inputs);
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
