// The query parameters of the lists of messages and attempts.
import { z } from 'zod';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import type { PageQuery } from '../../infrastructure/http/page.js';
import { queryTimeSchema } from '../../operations/history/history.schemas.js';
import { CHANNELS, TAGS } from '../fields.js';
import { queryFlag } from '../http/input.js';
import { listQueryOf, oldestPageOf, pageQueryOf } from '../http/list.js';
import { STATUS_CODE_CLASSES, statusSchema } from './status.js';

export const showOptionsSchema = z.object({ with_content: queryFlag(true), expanded_statuses: queryFlag(false) });
export type ShowOptions = z.output<typeof showOptionsSchema>;

const filterFields = {
  ...showOptionsSchema.shape,
  before: queryTimeSchema.optional(),
  after: queryTimeSchema.optional(),
  channel: z.string().optional(),
  tag: z.string().optional(),
  event_types: eventTypesSchema.optional(),
  status: z.coerce.number().pipe(statusSchema).optional(),
};

const plainMessageQuerySchema = listQueryOf('evt').extend(filterFields);
export type MessageQuery = z.output<typeof plainMessageQuerySchema>;
export const messageQuerySchema = plainMessageQuerySchema.transform((query) => withStart('evt', query));

export const attemptQuerySchema = listQueryOf('att')
  .extend({
    ...filterFields,
    status_code_class: z.enum(Object.keys(STATUS_CODE_CLASSES) as (keyof typeof STATUS_CODE_CLASSES)[]).optional(),
    endpoint_id: z.string().optional(),
    with_msg: queryFlag(false),
  })
  .transform((query) => withStart('att', query));
export type AttemptQuery = z.output<typeof attemptQuerySchema>;

/** `after` by itself asks for the page that follows that time, and not for the newest. */
function withStart<Query extends MessageQuery>(prefix: 'evt' | 'att', query: Query): Query {
  const { after, before, iterator, order } = query;
  const isAlone = after !== undefined && before === undefined && iterator === undefined && order !== 'ascending';
  return isAlone ? { ...query, iterator: oldestPageOf(prefix) } : query;
}

interface HistoryQuery extends PageQuery {
  since?: number;
  until?: number;
  type?: string[];
  label?: string[];
}

export function historyQueryOf(query: MessageQuery): HistoryQuery {
  const { after, before, event_types: type, channel, tag } = query;
  const label = [...(channel ? [`${CHANNELS}:${channel}`] : []), ...(tag ? [`${TAGS}:${tag}`] : [])];
  return { ...pageQueryOf(query), since: after, until: before, type, label: label.length > 0 ? label : undefined };
}
