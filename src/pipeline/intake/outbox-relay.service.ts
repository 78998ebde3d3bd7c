import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { SharedCapacity } from '../../core/flow/shared-capacity.js';
import { membersOf, stringOf } from '../../core/json/members.js';
import { notFound, Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import { Coalescer } from '../../infrastructure/database/coalescer.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { PeriodicTask } from '../../infrastructure/observability/periodic-task.js';
import { Shutdown } from '../../infrastructure/observability/shutdown.js';
import { CatalogCache } from '../../resources/event-types/catalog-cache.service.js';
import { EventRouter } from './event-router.service.js';
import { EventValidator } from './event-validator.service.js';
import { isPublish, OutboxCommitter, type RoutedRow, weightOfRow } from './outbox-commit.service.js';
import { OutboxTenants } from './outbox-tenants.service.js';
import { findOutboxTenants, type OutboxRow, readOutboxHeads, readOutboxRows } from './outbox.sql.js';
import type { EventInput } from './event-fields.js';
import { parseEvent } from './parse-publish-request.js';
import { deliveriesIn, SET_WEIGHT } from './routed-publish.js';
import { type RoutingTable, RoutingTableCache } from './routing-table-cache.service.js';

// An application's transaction sends no notification, as NOTIFY would make its commits queue behind one another.
const POLL_INTERVAL = 500;
// The rows that are in memory, over all tenants.
const IN_MEMORY = { count: 256, bytes: 32 * 1024 * 1024 };
const MOST_TENANTS_AT_ONCE = 1000;
// What has been routed is committed after this long, so that a tenant with slow filters makes steady progress.
const COMMIT_INTERVAL = 200;

/**
 * Moves events from the outbox into intake. Each tenant's rows go in order, and apart from other tenants', with whom
 * they share reads, routing time and commits by turns. A row that intake refuses stays, with the reason.
 */
@Injectable()
export class OutboxRelay implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly task: PeriodicTask;
  private readonly rounds = new Map<string, Promise<void>>();
  private readonly memory = new SharedCapacity(IN_MEMORY);
  private readonly heads = new Coalescer((tenantIds: string[]) => readOutboxHeads(this.pool, tenantIds), {
    weight: 50,
  });
  private readonly reads = new FairCoalescer((ids: string[][]) => readOutboxRows(this.pool, ids.flat()), {
    weight: SET_WEIGHT,
  });
  /** The last tenant found, if there were more than may be served at once. */
  private cursor = '';

  constructor(
    private readonly pool: HotPool,
    private readonly slices: EventLoopSlices,
    private readonly routingTables: RoutingTableCache,
    private readonly catalog: CatalogCache,
    private readonly validator: EventValidator,
    private readonly router: EventRouter,
    private readonly committer: OutboxCommitter,
    private readonly tenants: OutboxTenants,
    private readonly shutdown: Shutdown,
    private readonly log: Log,
    pubSub: PubSub,
  ) {
    this.task = new PeriodicTask('Feeding the outbox', POLL_INTERVAL, log, () => this.startRounds());
    pubSub.on('outbox', () => this.task.runSoon());
  }

  onApplicationBootstrap(): void {
    this.task.start();
  }

  async onModuleDestroy(): Promise<void> {
    await this.task.stop();
    // A round that is still routing has stored nothing, and one that is cut off in its commit is rolled back.
    await Promise.race([Promise.all(this.rounds.values()), pause(seconds(2), undefined, { ref: false })]);
  }

  private async startRounds(): Promise<void> {
    const most = MOST_TENANTS_AT_ONCE - this.rounds.size;
    if (most <= 0) return;
    const tenantIds = await findOutboxTenants(this.pool, this.cursor, most);
    if (this.cursor !== '' && tenantIds.length < most) this.task.runSoon();
    this.cursor = tenantIds[most - 1] ?? '';
    for (const tenantId of tenantIds.filter((id) => !this.rounds.has(id))) {
      this.rounds.set(
        tenantId,
        this.runRound(tenantId)
          .catch((error: unknown) => this.log.warnThrottled('Feeding the outbox', error))
          .then((isWorthAnother) => {
            this.rounds.delete(tenantId);
            if (isWorthAnother) this.task.runSoon();
          }),
      );
    }
  }

  /** Relays the tenant's oldest rows. False if there were none, or another worker has them. */
  private async runRound(tenantId: string): Promise<boolean> {
    const head = (await this.heads.add(tenantId)).find((found) => found.tenantId === tenantId);
    if (!head) return false;
    const permit = await this.memory.acquire({ tenantId, bytes: head.bytes });
    try {
      const rows = (await this.reads.add(tenantId, head.ids, head.bytes)).filter((row) => row.tenantId === tenantId);
      const routes = await this.routingTables.read(tenantId);
      return await this.relay(tenantId, rows, routes);
    } finally {
      this.memory.release(permit);
    }
  }

  private async relay(tenantId: string, rows: OutboxRow[], firstRoutes: RoutingTable | undefined): Promise<boolean> {
    let routes = firstRoutes;
    for (let next = 0; next < rows.length && !this.shutdown.begun;) {
      let routed = await this.routeSome(rows.slice(next), routes);
      let result = await this.committer.commit(tenantId, routed);
      while (result === 'stale') {
        routes = await this.routingTables.read(tenantId);
        if (!routes) return routed.some(createsTenant) ? await this.tenants.create(tenantId) : true;
        routed = await this.routeAgain(routed, routes);
        result = await this.committer.commit(tenantId, routed);
      }
      if (result === 'taken') return false;
      next += routed.length;
      // Other tenants' new rows need not wait for the next poll.
      this.task.runSoon();
    }
    return rows.length > 0;
  }

  /** At least one row, and no more than one commit should take. */
  private async routeSome(rows: OutboxRow[], routes: RoutingTable | undefined): Promise<RoutedRow[]> {
    const end = performance.now() + COMMIT_INTERVAL;
    const routed: RoutedRow[] = [];
    let weight = 0;
    for (const row of rows) {
      const routedRow = { row, outcome: await this.route(row, routes) };
      routed.push(routedRow);
      weight += weightOfRow(routedRow);
      if (weight >= SET_WEIGHT || performance.now() > end) break;
    }
    return routed;
  }

  /** Undefined for one of Hooklane's own events that no subscription wants, which is not worth storing. */
  private async route(row: OutboxRow, routes: RoutingTable | undefined): Promise<RoutedRow['outcome']> {
    if (row.operational) {
      const publish = routes && (await this.router.route(routes, [operationalInput(row.event)]));
      return publish && deliveriesIn(publish) > 0 ? publish : undefined;
    }
    if (!routes && !row.createTenant) return notFound('tenant', row.tenantId, 'Create it first.');
    try {
      // These are always found stale, so the tenant is created only for a row that has passed every check.
      routes ??= this.tenants.routesBeforeCreation(row.tenantId);
      const inputs = [await this.slices.run(row.tenantId, parseEvent(row.event))];
      await this.slices.run(row.tenantId, this.validator.check(await this.catalog.current(), routes, inputs));
      return await this.router.route(routes, inputs);
    } catch (error) {
      if (error instanceof Problem) return error;
      throw error;
    }
  }

  private async routeAgain(rows: RoutedRow[], routes: RoutingTable): Promise<RoutedRow[]> {
    const again: RoutedRow[] = [];
    for (const { row, outcome } of rows) {
      again.push({
        row,
        outcome: await (isPublish(outcome) ? this.router.routeAgain(outcome, routes) : this.route(row, routes)),
      });
    }
    return again;
  }
}

const createsTenant = ({ row, outcome }: RoutedRow): boolean => row.createTenant === true && isPublish(outcome);

function operationalInput(json: string): EventInput {
  const { type = '', data = '{}' } = Object.fromEntries((membersOf(json) ?? []).map(({ key, value }) => [key, value]));
  return { type: stringOf(type) ?? '', data, bytes: Buffer.byteLength(data), labels: {}, path: '' };
}
