import type { Transaction } from '../../infrastructure/database/transaction.js';
import type { Subscription } from '../../resources/subscriptions/subscription.entity.js';
import { DeliveryRows } from './delivery-rows.js';

export type BacklogChoice = 'deliver' | 'skip';

/** How far the work on a backlog has come. */
export interface BacklogCursor {
  pass: 'skip' | 'restart' | 'revive';
  /** The last event that this pass has dealt with. */
  after: string;
  outageStartedAt: Date | null;
}

// A fraction of a second's work, which is how long other writers may have to wait for a step's locks.
const ROWS_PER_STEP = 5000;

/** SQL for the finished deliveries of subscription `$1` that an outage which began at `$2` has cost it. */
export const LOST_TO_OUTAGE = `hooklane.deliveries
  WHERE subscription_id = $1 AND status = 'failed' AND reason IN ('exhausted', 'gone') AND finished_at >= $2`;

/** Null if the backlog can go out as it is. A pause or an archiving keeps `outageStartedAt`, for this moment. */
export function startOfBacklog({ outageStartedAt }: Subscription, choice: BacklogChoice): BacklogCursor | null {
  if (choice === 'skip') return { pass: 'skip', after: '', outageStartedAt };
  return outageStartedAt && { pass: 'restart', after: '', outageStartedAt };
}

/** Does a bounded part of the work, and returns where to go on, or null at the end. Each part is safe to repeat. */
export async function stepThroughBacklog(
  transaction: Transaction,
  subscription: Subscription,
  place: BacklogCursor,
): Promise<BacklogCursor | null> {
  const rows = new DeliveryRows(transaction, subscription);
  const eventIds = await nextEvents(transaction, subscription.id, place);
  if (place.pass === 'skip') await rows.skip(await rows.lockPending(eventIds), 'backlog');
  if (place.pass === 'restart') await rows.restart(await rows.lockPending(eventIds));
  if (place.pass === 'revive') await rows.queue(eventIds, ['failed'], 'in-first-order');

  const last = eventIds[ROWS_PER_STEP - 1];
  if (last !== undefined) return { ...place, after: last };
  // Reviving comes second, so that it finds a delivery that ran out of retries while the others were restarted.
  if (place.pass !== 'restart') return null;
  return stepThroughBacklog(transaction, subscription, { ...place, pass: 'revive', after: '' });
}

async function nextEvents(transaction: Transaction, subscriptionId: string, place: BacklogCursor): Promise<string[]> {
  const pending = 'hooklane.pending WHERE subscription_id = $1';
  const source = { skip: pending, restart: `${pending} AND track = 'started'`, revive: LOST_TO_OUTAGE }[place.pass];
  const values = [subscriptionId, ...(place.pass === 'revive' ? [place.outageStartedAt] : []), place.after];
  const rows = await transaction.run<{ id: string }>(
    `SELECT event_id AS id FROM ${source} AND event_id > $${values.length} ORDER BY event_id LIMIT ${ROWS_PER_STEP}`,
    values,
  );
  return rows.map(({ id }) => id);
}
