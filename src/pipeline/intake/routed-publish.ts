import { Problem } from '../../core/problems/problem.js';
import type { EventInput } from './event-fields.js';
import type { RoutingTable } from './routing-table-cache.service.js';

export interface RoutedEvent {
  input: EventInput;
  laneIds: readonly string[];
}

/** The events of one request, with the lanes that want each. They are stored all together or not at all. */
export interface RoutedPublish {
  routes: RoutingTable;
  events: RoutedEvent[];
  traceparent?: string;
  /** A commit has turned it away for a used key: its own, or that of another publish of its tenant. */
  mayRepeatKey?: true;
}

export interface PublishReceipt {
  id: string;
  timestamp: number;
  duplicate: boolean;
}

/** `stale` says that the tenant's routes have changed, and nothing was stored. */
export type PublishResult = PublishReceipt[] | Problem | 'stale';

// A row costs the database about as much as this many bytes of data do.
const ROW_WEIGHT = 1024;

/** A set of this weight commits in about a tenth of a second. */
export const SET_WEIGHT = 4 * 1024 * 1024;

/** What storing it costs, in bytes. */
export function weightOf({ events }: RoutedPublish): number {
  return events.reduce((sum, { input, laneIds }) => sum + input.bytes + ROW_WEIGHT * (1 + laneIds.length), 0);
}

export function deliveriesIn({ events }: RoutedPublish): number {
  return events.reduce((sum, { laneIds }) => sum + laneIds.length, 0);
}
