import { firstIdAt } from '../../core/ids/id.js';
import { days, hours } from '../../core/time/duration.js';
import { ROLLED_SPANS } from '../stats/spans.js';
import type { RowsToDelete } from './delete-in-steps.js';

// The promised day, and an hour for a retry that was sent just inside it.
const IDEMPOTENCY_KEYS_KEPT = hours(25);
// Both are small, and are asked for long after the fact: a quarter's outages, and a year's changes for an audit.
const NOTICES_KEPT = days(90);
const AUDIT_ENTRIES_KEPT = days(400);
// While its row exists, whoever opens an old link is told that it has expired rather than that it is unknown.
const EXPIRED_LINKS_KEPT = days(7);

/** The rows outside the partitions that have had their time. */
export function outdatedRows(now: number, retentionMs: number): RowsToDelete[] {
  const ago = (age: number): Date[] => [new Date(now - age)];
  const beyondRetention = (age: number): number => now - Math.max(age, retentionMs);
  // Those of a day whose partition has been dropped. It is kept past its time only while something holds it up.
  const ofDroppedEvents = (table: string): RowsToDelete => ({
    table,
    where: `event_id < $1 AND NOT EXISTS (SELECT FROM hooklane.events e WHERE e.tenant_id = ${table}.tenant_id AND e.id = event_id)`,
    values: [firstIdAt('evt', Math.floor((now - retentionMs) / days(1)) * days(1))],
  });
  return [
    ofDroppedEvents('external_ids'),
    ofDroppedEvents('scheduled_erasures'),
    { table: 'erasures', where: 'finished_at < $1', values: [new Date(beyondRetention(AUDIT_ENTRIES_KEPT))] },
    { table: 'outbox', where: 'refused_because IS NOT NULL AND erase_after <= $1', values: ago(0) },
    { table: 'idempotency_keys', where: 'event_id < $1', values: [firstIdAt('evt', now - IDEMPOTENCY_KEYS_KEPT)] },
    { table: 'idempotent_requests', where: 'expires_at < $1', values: ago(0) },
    { table: 'rate_windows', where: 'ends_at < $1', values: ago(0) },
    { table: 'signing_keys', where: 'expires_at < $1', values: ago(0) },
    { table: 'api_keys', where: `kind = 'portal-link' AND expires_at < $1`, values: ago(EXPIRED_LINKS_KEPT) },
    { table: 'attempt_minutes', where: 'minute < $1', values: ago(retentionMs) },
    ...ROLLED_SPANS.map((spanMs) => ({
      table: 'attempt_totals',
      where: `span_ms = ${spanMs} AND start < $1`,
      values: ago(retentionMs + spanMs),
    })),
    { table: 'replays', where: 'finished_at < $1', values: ago(retentionMs) },
    { table: 'outbox', where: 'refused_because IS NOT NULL AND created_at < $1', values: ago(retentionMs) },
    {
      table: 'notices',
      where: `id < $1 AND email_status <> 'pending'`,
      values: [firstIdAt('ntc', beyondRetention(NOTICES_KEPT))],
    },
    { table: 'audit_entries', where: 'id < $1', values: [firstIdAt('aud', beyondRetention(AUDIT_ENTRIES_KEPT))] },
  ];
}
