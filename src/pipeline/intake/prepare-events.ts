import type { OutgoingEvent } from '../../core/formats/message.js';
import { newId } from '../../core/ids/id.js';
import type { Problem } from '../../core/problems/problem.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { QueuedEvent } from '../lanes/full-batches.js';
import { erasureTime, hasOptions } from './event-fields.js';
import { externalIdConflict, hasExternalIds, readTakenExternalIds } from './external-ids.js';
import {
  ANY_CONTENT,
  fingerprintOf,
  keyConflict,
  keyName,
  readUsedKeys,
  type UsedIdempotencyKey,
} from './idempotency-keys.js';
import type { PublishReceipt, PublishResult, RoutedPublish } from './routed-publish.js';

export interface NewEvent extends QueuedEvent {
  key: string | undefined;
  fingerprint: string | undefined;
  /** Only if it has any. */
  options?: { externalId?: string; rawContentType?: string; subscriptionId?: string; eraseAfter?: number };
}

/** Finds the events that are new, and gives them ids. Nothing is stored yet. */
export async function prepareEvents(
  sql: Sql,
  publishes: RoutedPublish[],
  now: number,
  assumesNewKeys = false,
): Promise<{ results: PublishResult[]; accepted: NewEvent[]; versions: Map<string, number> }> {
  // Before the keys, so that a retry which finds its own external id is certain to find its key too.
  const externalIds = publishes.some(hasExternalIds) ? await readTakenExternalIds(sql, publishes) : undefined;
  const usedKeys = assumesNewKeys ? new Map<string, UsedIdempotencyKey>() : await readUsedKeys(sql, publishes);
  const accepted: NewEvent[] = [];
  // Only one version of a tenant's routes can be current, so only the newest is put to the test.
  const versions = new Map<string, number>();
  for (const { routes } of publishes) {
    versions.set(routes.tenantId, Math.max(Number(routes.version), versions.get(routes.tenantId) ?? 0));
  }
  const results = publishes.map((publish): PublishResult => {
    const { tenantId, version } = publish.routes;
    return Number(version) === versions.get(tenantId)
      ? assignIds(publish, usedKeys, externalIds, accepted, now)
      : 'stale';
  });
  return { results, accepted, versions };
}

/** How a publish's events are in conflict with one another, if they are. */
export function conflictWithin(publish: RoutedPublish, now: number): Problem | undefined {
  const result = assignIds(publish, new Map(), new Set(), [], now);
  return Array.isArray(result) ? undefined : result;
}

/** Gives ids to what is new, and adds it to `accepted` and to what is taken, unless a key or an external id is in conflict. */
function assignIds(
  { routes: { tenantId }, events, traceparent }: RoutedPublish,
  usedKeys: Map<string, UsedIdempotencyKey>,
  externalIds: Set<string> | undefined,
  accepted: NewEvent[],
  now: number,
): PublishReceipt[] | Problem {
  const acceptedBefore = accepted.length;
  const receipts: PublishReceipt[] = [];
  for (const { input, laneIds } of events) {
    const { type, labels, data, bytes, deliverAt, idempotencyKey: key, externalId, timestamp = now } = input;
    const fingerprint = key === undefined ? undefined : fingerprintOf(input);
    const used = key === undefined ? undefined : usedKeys.get(keyName(tenantId, key));
    if (used && (used.fingerprint === fingerprint || used.fingerprint === ANY_CONTENT)) {
      receipts.push({ id: used.id, timestamp: used.timestamp, duplicate: true });
      continue;
    }
    if (used ?? (externalId !== undefined && externalIds?.has(keyName(tenantId, externalId)))) {
      for (const undone of accepted.splice(acceptedBefore)) {
        usedKeys.delete(keyName(tenantId, undone.key ?? ''));
        externalIds?.delete(keyName(tenantId, undone.options?.externalId ?? ''));
      }
      return used ? keyConflict(input) : externalIdConflict(input);
    }
    const id = newId('evt', now);
    const event: OutgoingEvent = { id, type, timestamp, labels, data, traceparent, version: undefined };
    const stored: NewEvent = { event, bytes, laneIds, deliverAt, tenantId, key, fingerprint };
    if (hasOptions(input)) {
      const { raw, subscriptionId } = input;
      const rawContentType = raw && (raw.contentType ?? '');
      stored.options = { externalId, rawContentType, subscriptionId, eraseAfter: erasureTime(input, now) };
      if (raw) event.raw = raw;
      if (externalId !== undefined) externalIds?.add(keyName(tenantId, externalId));
    }
    accepted.push(stored);
    receipts.push({ id, timestamp, duplicate: false });
    if (key !== undefined && fingerprint !== undefined) {
      usedKeys.set(keyName(tenantId, key), { fingerprint, id, timestamp });
    }
  }
  return receipts;
}
