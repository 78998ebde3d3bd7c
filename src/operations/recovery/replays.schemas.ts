import { z } from 'zod';
import { labelFilterSchema } from '../../core/filters/labels.js';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import { timeSchema } from '../../core/time/read-time.js';
import { pageFields, pageSchema } from '../../infrastructure/http/page.js';
import { type Replay, REPLAY_CHOICES, REPLAY_STATUSES } from './replay.entity.js';

const ONLY =
  '`failed`: deliveries that failed. `unsuccessful`: those that failed, were skipped or expired. ' +
  '`missing`: events with no delivery, or a skipped or expired one. `all`: all of these, and those that succeeded.';

export const newReplaySchema = z
  .strictObject({
    since: timeSchema().describe('Events received at or after this time.'),
    until: timeSchema().nullish().describe('Events received before this time. Now, unless given.'),
    only: z.enum(REPLAY_CHOICES).default('failed').describe(ONLY),
    eventTypes: eventTypesSchema.nullish().describe('Only events of these types.'),
    labels: labelFilterSchema.nullish(),
  })
  .meta({
    id: 'NewReplay',
    description: 'Which events to send again.',
    examples: [{ since: '2030-01-31T09:00:00Z', only: 'failed' }],
  });

export type NewReplay = z.infer<typeof newReplaySchema>;

export const replaySchema = z
  .object({
    id: z.string(),
    subscriptionId: z.string(),
    only: z.enum(REPLAY_CHOICES).describe(ONLY),
    eventTypes: z.array(z.string()).nullable(),
    labels: z.record(z.string(), z.union([z.string(), z.array(z.string())])).nullable(),
    since: z.iso.datetime(),
    until: z.iso.datetime(),
    status: z
      .enum(REPLAY_STATUSES)
      .describe('`completed` once every delivery is queued. `cancelled` if the subscription was archived first.'),
    progress: z.number().describe('From 0 to 1.'),
    total: z.int().nullable().describe("The tenant's events in the range. Null until they have been counted."),
    scanned: z.int().describe('The events looked at so far.'),
    queued: z.int().describe('The deliveries made pending so far.'),
    createdAt: z.iso.datetime(),
    finishedAt: z.iso.datetime().nullable(),
  })
  .meta({
    id: 'Replay',
    description: 'A background job that queues past events for a subscription.',
    examples: [
      {
        id: 'rpl_01mcs4v9qg000000x7k2m9d4ta',
        subscriptionId: 'sub_01mcs1b2hr000000e5n8w3c6pz',
        only: 'failed',
        eventTypes: null,
        labels: null,
        since: '2030-01-31T09:00:00.000Z',
        until: '2030-01-31T12:00:00.000Z',
        status: 'running',
        progress: 0.25,
        total: 8000,
        scanned: 2000,
        queued: 140,
        createdAt: '2030-01-31T12:00:00.000Z',
        finishedAt: null,
      },
    ],
  });

export type ReplayView = z.infer<typeof replaySchema>;

export const replayPageSchema = pageSchema('ReplayPage', replaySchema);
export const replayQuerySchema = z.strictObject(pageFields('rpl'));
export type ReplayQuery = z.infer<typeof replayQuerySchema>;

export const allReplaysQuerySchema = replayQuerySchema.extend({
  status: z.enum(REPLAY_STATUSES).optional(),
  only: z
    .union([z.enum(REPLAY_CHOICES), z.array(z.enum(REPLAY_CHOICES))])
    .optional()
    .describe('Only replays of this kind. Repeat it to ask for several.'),
});
export type AllReplaysQuery = z.infer<typeof allReplaysQuerySchema>;

export function presentReplay(replay: Replay): ReplayView {
  const { id, subscriptionId, only, status, total, scanned, queued } = replay;
  return {
    id,
    subscriptionId,
    only,
    eventTypes: replay.eventTypes,
    labels: replay.labels,
    since: replay.since.toISOString(),
    until: replay.until.toISOString(),
    status,
    progress: status === 'completed' ? 1 : total ? Math.min(1, scanned / total) : 0,
    total,
    scanned,
    queued,
    createdAt: replay.createdAt.toISOString(),
    finishedAt: replay.finishedAt?.toISOString() ?? null,
  };
}
