import { Injectable } from '@nestjs/common';
import { InFlightCapacity } from '../../core/flow/in-flight-capacity.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { FairCoalescer } from '../../infrastructure/database/fair-coalescer.js';
import { HotPool } from '../../infrastructure/database/hot-pool.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { EventLoopSlices } from '../../infrastructure/event-loop/event-loop-slices.service.js';
import { Log } from '../../infrastructure/observability/log.js';
import { EndpointLoader } from '../../resources/subscriptions/endpoint-loader.service.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { OutcomeRecorder } from '../recording/outcome-recorder.service.js';
import { AttemptRunner } from '../sending/attempt-runner.service.js';
import { RequestBuilder } from '../sending/request-builder.service.js';
import type { Track } from './due-delivery.js';
import { type LaneQuery, noRows, readDueDeliveries, type TrackRows } from './read-due-deliveries.sql.js';
import { WorkerLease } from './worker-lease.service.js';

// A request holds a socket and its body about three times over: as read, as rendered, and in the socket's buffer.
const LIMITS = { count: 4096, bytes: 64 * 1024 * 1024 };
// The lanes of one read all go on in the same turn of the event loop, which these keep to about ten milliseconds.
const ROWS_PER_READ = 2500;
const ENDPOINTS_PER_READ = 50;

/** What all the lanes of a worker share. Their reads are gathered here, so that one statement serves many. */
@Injectable()
export class LaneContext {
  readonly capacity = new InFlightCapacity(LIMITS);
  /** Set while the lanes together have read ahead as much as a worker may. */
  readAheadIsFull = false;
  private readonly rowReads = new FairCoalescer((lanes: LaneQuery[]) => readDueDeliveries(this.pool, lanes), {
    weight: ROWS_PER_READ,
    lightWeight: ROWS_PER_READ / 5,
  });
  private readonly endpointReads = new FairCoalescer(
    async (ids: string[]) => new Map((await this.endpoints.load(ids)).map((endpoint) => [endpoint.id, endpoint])),
    { weight: ENDPOINTS_PER_READ },
  );

  constructor(
    readonly requestBuilder: RequestBuilder,
    readonly attemptRunner: AttemptRunner,
    readonly recorder: OutcomeRecorder,
    readonly slices: EventLoopSlices,
    readonly clock: Clock,
    readonly log: Log,
    private readonly pool: HotPool,
    private readonly endpoints: EndpointLoader,
    private readonly lease: WorkerLease,
    private readonly pubSub: PubSub,
  ) {}

  /** A worker that cannot renew its lease, or would not hear of a pause, starts no request. */
  get maySend(): boolean {
    return this.lease.valid && this.pubSub.listening;
  }

  async readRows(tenantId: string, query: LaneQuery): Promise<Record<Track, TrackRows>> {
    const found = await this.rowReads.add(tenantId, query, Math.max(...query.queries.map(({ limit }) => limit)));
    return found.get(query.laneId) ?? noRows();
  }

  /** Undefined once the subscription has been deleted. */
  async readEndpoint(tenantId: string, id: string): Promise<Endpoint | undefined> {
    return (await this.endpointReads.add(tenantId, id)).get(id);
  }
}
