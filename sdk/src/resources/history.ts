import type * as api from '../api.generated.js';
import { list, type Listing } from '../listing.js';
import type { CallOptions, StreamOptions } from '../options.js';
import type { Query } from '../request.js';
import { followStream } from '../stream.js';
import { ResourceClient } from './resource-client.js';

export class Events extends ResourceClient {
  get(id: string, options?: CallOptions): Promise<api.EventWithDeliveries> {
    return this.transport.call('getEvent', { path: { id }, options });
  }

  list(query?: Query<'listEvents'>, options?: CallOptions): Listing<api.EventPage> {
    return list(this.transport, 'listEvents', { query, options });
  }

  /** As `list`, with the start of each event's data in place of all of it, and the states of its deliveries. */
  summaries(query?: Query<'listEventSummaries'>, options?: CallOptions): Listing<api.EventSummaryPage> {
    return list(this.transport, 'listEventSummaries', { query, options });
  }

  /** The attempts to deliver the event, to every subscription. */
  attempts(id: string, query?: Query<'listEventAttempts'>, options?: CallOptions): Listing<api.AttemptPage> {
    return list(this.transport, 'listEventAttempts', { path: { id }, query, options });
  }

  attempt(id: string, attemptId: string, options?: CallOptions): Promise<api.Attempt> {
    return this.transport.call('getEventAttempt', { path: { id, attemptId }, options });
  }

  /** Erases its data everywhere, and skips its pending deliveries. */
  erase(id: string, options?: CallOptions): Promise<void> {
    return this.transport.call('eraseEventData', { path: { id }, options });
  }

  /** Why each of the tenant's subscriptions did or did not get the event. */
  routing(id: string, query?: Query<'listEventRouting'>, options?: CallOptions): Listing<api.RoutingPage> {
    return list(this.transport, 'listEventRouting', { path: { id }, query, options });
  }

  /** Follows events as they are published, and resumes after a lost connection. */
  stream(query?: Query<'streamEvents'>, options?: StreamOptions): AsyncGenerator<api.Event, void, undefined> {
    return followStream(this.transport, 'streamEvents', { query, options });
  }
}

export class Deliveries extends ResourceClient {
  get(subscriptionId: string, eventId: string, options?: CallOptions): Promise<api.Delivery> {
    return this.transport.call('getDelivery', { path: { id: subscriptionId, eventId }, options });
  }

  list(subscriptionId: string, query?: Query<'listDeliveries'>, options?: CallOptions): Listing<api.DeliveryPage> {
    return list(this.transport, 'listDeliveries', { path: { id: subscriptionId }, query, options });
  }

  /** How many are in each state. */
  counts(subscriptionId: string, query?: Query<'countDeliveries'>, options?: CallOptions): Promise<api.DeliveryCounts> {
    return this.transport.call('countDeliveries', { path: { id: subscriptionId }, query, options });
  }

  /** Makes the delivery due now. */
  retry(subscriptionId: string, eventId: string, options?: CallOptions): Promise<api.DeliveryChange> {
    return this.transport.call('retryDelivery', { path: { id: subscriptionId, eventId }, options });
  }

  /** One attempt with no retries, whether or not the subscription wants the event or has had it. */
  resend(subscriptionId: string, eventId: string, options?: CallOptions): Promise<api.DeliveryChange> {
    return this.transport.call('resendEvent', { path: { id: subscriptionId, eventId }, options });
  }

  skip(subscriptionId: string, eventId: string, options?: CallOptions): Promise<api.DeliveryChange> {
    return this.transport.call('skipDelivery', { path: { id: subscriptionId, eventId }, options });
  }
}

export class Attempts extends ResourceClient {
  get(subscriptionId: string, attemptId: string, options?: CallOptions): Promise<api.Attempt> {
    return this.transport.call('getAttempt', { path: { id: subscriptionId, attemptId }, options });
  }

  list(subscriptionId: string, query?: Query<'listAttempts'>, options?: CallOptions): Listing<api.AttemptPage> {
    return list(this.transport, 'listAttempts', { path: { id: subscriptionId }, query, options });
  }

  /** Erases the headers and body of its response. */
  eraseResponse(subscriptionId: string, attemptId: string, options?: CallOptions): Promise<void> {
    return this.transport.call('eraseAttemptResponse', { path: { id: subscriptionId, attemptId }, options });
  }

  /** The body of its request. That of a success is not stored, and is rendered again. */
  body(subscriptionId: string, attemptId: string, options?: CallOptions): Promise<api.AttemptBody> {
    return this.transport.call('getAttemptBody', { path: { id: subscriptionId, attemptId }, options });
  }

  /** Follows attempts as they are made, and resumes after a lost connection. */
  stream(subscriptionId: string, options?: StreamOptions): AsyncGenerator<api.Attempt, void, undefined> {
    return followStream(this.transport, 'streamAttempts', { path: { id: subscriptionId }, options });
  }
}

export class Erasures extends ResourceClient {
  /** Starts to erase the data of the events with some labels, or in a range of time. */
  create(erasure: api.NewErasure, options?: CallOptions): Promise<api.Erasure> {
    return this.transport.call('createErasure', { body: erasure, options });
  }

  get(erasureId: string, options?: CallOptions): Promise<api.Erasure> {
    return this.transport.call('getErasure', { path: { erasureId }, options });
  }

  list(query?: Query<'listErasures'>, options?: CallOptions): Listing<api.ErasurePage> {
    return list(this.transport, 'listErasures', { query, options });
  }
}

export class Replays extends ResourceClient {
  create(subscriptionId: string, replay: api.NewReplay, options?: CallOptions): Promise<api.Replay> {
    return this.transport.call('createReplay', { path: { id: subscriptionId }, body: replay, options });
  }

  get(subscriptionId: string, replayId: string, options?: CallOptions): Promise<api.Replay> {
    return this.transport.call('getReplay', { path: { id: subscriptionId, replayId }, options });
  }

  list(subscriptionId: string, query?: Query<'listReplays'>, options?: CallOptions): Listing<api.ReplayPage> {
    return list(this.transport, 'listReplays', { path: { id: subscriptionId }, query, options });
  }

  listAcrossTenants(query?: Query<'listAllReplays'>, options?: CallOptions): Listing<api.ReplayPage> {
    return list(this.transport, 'listAllReplays', { query, options });
  }

  /** As `get`, in whichever tenant and subscription it is. */
  find(replayId: string, options?: CallOptions): Promise<api.Replay> {
    return this.transport.call('findReplay', { path: { replayId }, options });
  }
}
