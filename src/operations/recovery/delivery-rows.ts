import type { RetryState } from '../../core/retry/next-step.js';
import { toMs } from '../../infrastructure/database/sql.js';
import type { Transaction } from '../../infrastructure/database/transaction.js';
import type { FinalStatus } from '../../pipeline/sending/attempt.js';
import type { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { numberOf } from '../../resources/subscriptions/subscription-number.sql.js';
import { holdOffErasure } from '../erasure/erasure-lock.js';
import { finishedOf } from '../history/deliveries.sql.js';
import { fromEach } from '../history/from-each.js';

type SkipReason = Extract<FinalStatus, { status: 'skipped' }>['reason'];

const FIRST_DUE = 'greatest(e.deliver_at, e.received_at)';

// Differs from every generation that the row has had, also before it was finished and queued again. Never 0.
const NEW_GENERATION = '(pg_current_xact_id()::text::bigint % 2000000000 + 1)::int';

/** What a pending delivery's retry state gains when somebody asks for an attempt. */
const ASKED_FOR = {
  retry: `coalesce(retry_state, '{}') || '{"manual": "retry"}'`,
  // If the attempt fails, the delivery goes back to the time that it had. One that has no ladder gets none.
  resend: `jsonb_build_object('ladderDueAt', ${toMs('due_at')}, 'manual', 'resend') || coalesce(retry_state, '{}')`,
};

/** When a delivery that is sent again falls due, which is also its place in an ordered lane. */
const DUE = {
  now: 'hooklane.now()',
  'in-first-order': FIRST_DUE,
  'at-the-tail': 'greatest(e.deliver_at, hooklane.now())',
};

/**
 * Moves one subscription's deliveries between `pending` and `deliveries`. The caller holds the subscription's lock,
 * so the only other writers are the lane's holder and erasure, which finish pending rows and never bring one back.
 */
export class DeliveryRows {
  constructor(
    private readonly transaction: Transaction,
    private readonly subscription: Pick<Subscription, 'id' | 'tenantId'>,
  ) {}

  /** Locks those that are pending, and the other members of their batches, and returns the events of all. */
  async lockPending(eventIds: string[]): Promise<string[]> {
    const lock = (ids: string[]): Promise<{ id: string; batchId: string | null }[]> =>
      this.run(
        `SELECT event_id AS id, batch_id AS "batchId" FROM hooklane.pending
         WHERE subscription_id = $1 AND event_id = ANY($2) ORDER BY event_id FOR UPDATE`,
        ids,
      );
    const rows = await lock(eventIds);
    const batchIds = [...new Set(rows.flatMap(({ batchId }) => batchId ?? []))];
    if (batchIds.length === 0) return idsOf(rows);
    const members = await this.run<{ id: string }>(
      'SELECT unnest(event_ids) AS id FROM hooklane.batches WHERE subscription_id = $1 AND id = ANY($2)',
      batchIds,
    );
    const mates = (await lock(idsOf(members))).filter(({ batchId }) => batchId !== null && batchIds.includes(batchId));
    return [...new Set(idsOf([...rows, ...mates]))].sort();
  }

  /** One that is already due keeps its time, and so its place in an ordered lane. */
  async makeDue(lockedIds: string[], manual: keyof typeof ASKED_FOR): Promise<void> {
    await this.run(
      `UPDATE hooklane.pending SET due_at = least(due_at, hooklane.now()), generation = ${NEW_GENERATION},
         retry_state = ${ASKED_FOR[manual]}
       WHERE subscription_id = $1 AND event_id = ANY($2)`,
      lockedIds,
    );
  }

  /**
   * Gives each a fresh ladder and makes it due. An ordered lane sends started rows first, so one that is in no batch
   * goes back to its first place, behind the older ones that are revived with it. A success in flight still ends it.
   */
  async restart(lockedIds: string[]): Promise<void> {
    await this.run(
      `UPDATE hooklane.pending p SET
         ladder_start = attempts,
         retry_state = NULL,
         track = CASE WHEN batch_id IS NULL THEN 'replay' ELSE track END,
         due_at = least(hooklane.now(), (
           SELECT ${FIRST_DUE} FROM hooklane.events e WHERE e.tenant_id = $3 AND e.id = p.event_id AND p.batch_id IS NULL
         ))
       WHERE subscription_id = $1 AND event_id = ANY($2)`,
      lockedIds,
      this.subscription.tenantId,
    );
  }

  async skip(lockedIds: string[], reason: SkipReason): Promise<void> {
    await this.run(
      `WITH ended AS (
         DELETE FROM hooklane.pending WHERE subscription_id = $1 AND event_id = ANY($2) RETURNING *
       ), dissolved AS (
         DELETE FROM hooklane.batches WHERE subscription_id = $1 AND id IN (SELECT batch_id FROM ended)
       )
       INSERT INTO hooklane.deliveries (finished_at, attempts, subscription_id, event_id, type, status, reason, attempt_ids)
       SELECT hooklane.now(), attempts, subscription_id, event_id, type, 'skipped', $3, attempt_ids FROM ended`,
      lockedIds,
      reason,
    );
  }

  /**
   * Makes each event's delivery pending, with a fresh ladder, if it has finished in one of `statuses`; `none` stands
   * for an event that has no delivery. Returns how many it queued. An event that is erased, or no longer
   * kept, is left out.
   */
  async queue(
    eventIds: string[],
    statuses: readonly string[],
    due: keyof typeof DUE,
    manual?: RetryState['manual'],
  ): Promise<number> {
    if (eventIds.length === 0) return 0;
    await holdOffErasure(this.transaction, this.subscription.tenantId);
    const queued = await this.run(
      `WITH chosen AS MATERIALIZED (
         SELECT e.id, e.type, octet_length(e.data) AS bytes, ${DUE[due]} AS due_at,
                coalesce(d.attempts, 0) AS attempts, d.attempt_ids
         FROM hooklane.events e ${joinDelivery('$1')}
         WHERE e.tenant_id = $3 AND e.id = ANY($2) AND e.erased_at IS NULL AND ${DELIVERY_STATUS} = ANY($4)
       ), revived AS (
         DELETE FROM hooklane.deliveries WHERE subscription_id = $1 AND event_id = ANY(ARRAY(SELECT id FROM chosen))
       ), requeued AS (
         UPDATE hooklane.successes SET requeued = true
         WHERE subscription_number = ${numberOf('$1')} AND event_id = ANY(ARRAY(SELECT id FROM chosen)) AND NOT requeued
       )
       INSERT INTO hooklane.pending
         (due_at, bytes, attempts, ladder_start, generation, subscription_id, event_id, type, track, attempt_ids, retry_state)
       SELECT due_at, bytes, attempts, attempts, ${NEW_GENERATION}, $1, id, type, 'replay', attempt_ids, $5::jsonb
       FROM chosen RETURNING 1`,
      eventIds,
      this.subscription.tenantId,
      statuses,
      manual ? { manual } : null,
    );
    return queued.length;
  }

  private async run<Row>(text: string, ids: string[], ...values: unknown[]): Promise<Row[]> {
    return ids.length === 0 ? [] : this.transaction.run<Row>(text, [this.subscription.id, ids, ...values]);
  }
}

const idsOf = (rows: { id: string }[]): string[] => rows.map(({ id }) => id);

/**
 * SQL that joins an event `e` to its delivery. LIMIT keeps each a look-up by key: statistics lag behind a backlog
 * that has just built up, and would have the planner read all of it for every step.
 */
export const joinDelivery = (subscriptionId: string): string => `
  LEFT JOIN LATERAL (
    SELECT event_id FROM hooklane.pending WHERE subscription_id = ${subscriptionId} AND event_id = e.id LIMIT 1
  ) p ON true
  LEFT JOIN LATERAL (
    ${fromEach(finishedOf(subscriptionId), '*', `subscription_id = ${subscriptionId} AND event_id = e.id`, 'LIMIT 1')}
  ) d ON true`;

/** SQL for the status of the delivery that `joinDelivery` found. */
export const DELIVERY_STATUS = `CASE WHEN p.event_id IS NULL THEN coalesce(d.status, 'none') ELSE 'pending' END`;
