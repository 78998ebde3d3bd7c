import { z } from 'zod';
import { labelFilterSchema } from '../../core/filters/labels.js';
import { pageFields, pageSchema } from '../../infrastructure/http/page.js';
import { timeSchema } from '../../core/time/read-time.js';
import type { Erasure } from './erasure.entity.js';

export const newErasureSchema = z
  .strictObject({
    labels: labelFilterSchema.nullish(),
    since: timeSchema().nullish().describe('Events received at or after this time.'),
    until: timeSchema().nullish().describe('Events received before this time. Now, unless given.'),
  })
  .meta({
    id: 'NewErasure',
    description: 'Which events to erase: those that meet every condition. At least one is required.',
    examples: [{ labels: { user: 'u_1042' } }],
  });

export type NewErasure = z.infer<typeof newErasureSchema>;

export const erasureSchema = z
  .object({
    id: z.string(),
    labels: z.record(z.string(), z.union([z.string(), z.array(z.string())])).nullable(),
    since: z.iso.datetime().nullable(),
    until: z.iso.datetime(),
    status: z.enum(['running', 'completed']),
    progress: z.number().describe('From 0 to 1.'),
    total: z.int().nullable().describe("The tenant's events in the range. Null until they have been counted."),
    scanned: z.int().describe('The events looked at so far.'),
    erased: z.int().describe('The events erased so far, not counting those that already were.'),
    createdAt: z.iso.datetime(),
    finishedAt: z.iso.datetime().nullable(),
  })
  .meta({
    id: 'Erasure',
    description: "A background job that erases events' data.",
    examples: [
      {
        id: 'ers_01mcs4v9qg000000x7k2m9d4ta',
        labels: { user: 'u_1042' },
        since: null,
        until: '2030-01-31T12:00:00.000Z',
        status: 'running',
        progress: 0.25,
        total: 80_000,
        scanned: 20_000,
        erased: 14,
        createdAt: '2030-01-31T12:00:00.000Z',
        finishedAt: null,
      },
    ],
  });

export type ErasureView = z.infer<typeof erasureSchema>;

export const erasurePageSchema = pageSchema('ErasurePage', erasureSchema);
export const erasureQuerySchema = z.strictObject(pageFields('ers'));
export type ErasureQuery = z.infer<typeof erasureQuerySchema>;

export function presentErasure(erasure: Erasure): ErasureView {
  const { id, labels, total, scanned, erased, finishedAt } = erasure;
  return {
    id,
    labels,
    since: erasure.since?.toISOString() ?? null,
    until: erasure.until.toISOString(),
    status: finishedAt ? 'completed' : 'running',
    progress: finishedAt ? 1 : total ? Math.min(1, scanned / total) : 0,
    total,
    scanned,
    erased,
    createdAt: erasure.createdAt.toISOString(),
    finishedAt: finishedAt?.toISOString() ?? null,
  };
}
