import { Inject, Injectable } from '@nestjs/common';
import type { Steps } from '../../core/flow/steps.js';
import { type FieldError, invalidFields } from '../../core/problems/problem.js';
import { days, formatDuration } from '../../core/time/duration.js';
import { type Settings, SETTINGS } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { CatalogSnapshot } from '../../resources/event-types/catalog-cache.service.js';
import { type EventInput, fieldPath } from './parse-publish-request.js';

// The longest built-in ladder, with its jitter. A short retention keeps half of itself for retries instead.
const TIME_FOR_RETRIES = days(4);

/** The checks on a well-formed event that depend on this server: its catalog and its retention. */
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
  *check(catalog: CatalogSnapshot, inputs: EventInput[]): Steps<void> {
    const latest = this.clock.now() + this.furthestAhead;
    const errors: FieldError[] = [];
    for (const input of inputs) {
      for (const { path, message } of catalog.faults(input.type, input.data)) {
        errors.push({ path: fieldPath(input, path), message });
      }
      if (input.deliverAt !== undefined && input.deliverAt > latest) {
        const message = `must be at most ${formatDuration(this.furthestAhead)} from now, to leave time for retries within the retention period`;
        errors.push({ path: fieldPath(input, 'deliverAt'), message });
      }
      if (inputs.length > 1) yield;
    }
    if (errors.length > 0) throw invalidFields(errors);
  }
}
