// Apart from the other schemas, which the command line loads, because paging brings TypeORM along.
import { z } from 'zod';
import { pageSchema } from '../../infrastructure/http/page.js';
import { createdAtQuerySchema } from '../tenants/created-at-cursor.js';
import { eventTypeSchema } from './event-types.schemas.js';

export const eventTypeQuerySchema = z.strictObject({
  ...createdAtQuerySchema.shape,
  sort: z
    .enum(['createdAt', 'type'])
    .optional()
    .describe('`createdAt` by default. By `type`, `order` is `asc` by default.'),
  includeArchived: z.enum(['true', 'false']).optional().describe('`true` lists archived types too.'),
});
export type EventTypeQuery = z.infer<typeof eventTypeQuerySchema>;

export const eventTypePageSchema = pageSchema('EventTypePage', eventTypeSchema);
