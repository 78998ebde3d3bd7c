import { Inject, Injectable } from '@nestjs/common';
import type { Steps } from '../../core/flow/steps.js';
import { stringOf } from '../../core/json/members.js';
import { minifyJson } from '../../core/json/minify.js';
import { type FieldError, invalidFields } from '../../core/problems/problem.js';
import { days, formatDuration } from '../../core/time/duration.js';
import { type Settings, SETTINGS } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { CatalogSnapshot } from '../../resources/event-types/catalog-cache.service.js';
import { erasureTime, type EventInput, fieldPath } from './event-fields.js';
import type { RoutingTable } from './routing-table-cache.service.js';

// The longest built-in ladder, with its jitter. A short retention keeps half of itself for retries instead.
const TIME_FOR_RETRIES = days(4);

/** The checks on a well-formed event that depend on this server: its catalog, its retention and the tenant's routes. */
@Injectable()
export class EventValidator {
  private readonly furthestAhead: number;

  constructor(
    @Inject(SETTINGS) { retentionMs }: Settings,
    private readonly clock: Clock,
  ) {
    this.furthestAhead = Math.max(retentionMs / 2, retentionMs - TIME_FOR_RETRIES);
  }

  /** Throws a 422 that lists what is wrong. */
  *check(catalog: CatalogSnapshot, routes: RoutingTable, inputs: EventInput[]): Steps<void> {
    const now = this.clock.now();
    const latest = now + this.furthestAhead;
    const errors: FieldError[] = [];
    for (const input of inputs) {
      for (const { path, message } of schemaFaults(catalog, input)) {
        errors.push({ path: fieldPath(input, path), message });
      }
      if (input.deliverAt !== undefined && input.deliverAt > latest) {
        const message = `must be at most ${formatDuration(this.furthestAhead)} from now, to leave time for retries within the retention period`;
        errors.push({ path: fieldPath(input, 'deliverAt'), message });
      }
      if (input.deliverAt !== undefined && input.deliverAt >= (erasureTime(input, now) ?? Infinity)) {
        const message = 'must be later than deliverAt, or the event would never be sent';
        errors.push({ path: fieldPath(input, 'eraseAfter'), message });
      }
      if (input.subscriptionId !== undefined && !routes.byId.has(input.subscriptionId)) {
        const message = "must be the id or alias of one of this tenant's subscriptions that is not archived";
        errors.push({ path: fieldPath(input, 'subscriptionId'), message });
      }
      if (inputs.length > 1) yield;
    }
    if (errors.length > 0) throw invalidFields(errors);
  }
}

/** Raw text is checked as the JSON that it holds, so that it is no way around a schema. Other text counts as a string. */
function schemaFaults(catalog: CatalogSnapshot, { type, data, raw }: EventInput): FieldError[] {
  if (!raw || !catalog.enforces(type)) return catalog.faults(type, data);
  let json = data;
  try {
    json = minifyJson(stringOf(data) ?? '');
  } catch {
    // It is not JSON.
  }
  return catalog.faults(type, json).map(({ path, message }) => ({ path: path.replace(/^data/, 'raw.text'), message }));
}
