import { Post } from '@nestjs/common';
import { z } from 'zod';
import { MAX_LABEL_LENGTH } from '../../core/filters/labels.js';
import { eventTypesSchema } from '../../core/filters/type-pattern.js';
import { textSchema } from '../../core/json/text.js';
import { invalidField } from '../../core/problems/problem.js';
import { days } from '../../core/time/duration.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import { timeSchema } from '../../core/time/read-time.js';
import type { ReplayChoice } from '../../operations/recovery/replay.entity.js';
import type { NewReplay } from '../../operations/recovery/replays.schemas.js';
import { ReplaysService } from '../../operations/recovery/replays.service.js';
import { RetryNowService } from '../../operations/recovery/retry-now.service.js';
import { type EndpointTarget, Target } from '../endpoints/endpoint-target.decorator.js';
import { CHANNELS, nameSchema, TAGS } from '../fields.js';
import { ENDPOINT, SvixController, SvixRoute } from '../http/route.decorator.js';
import { showTask, type Task } from './task.js';

const FARTHEST_RECOVERY = days(14);
const FAILED = 2;

const rangeSchema = z.object({ since: timeSchema(), until: timeSchema().nullish() });
type Range = z.output<typeof rangeSchema>;

// To ignore this would send more than was asked for.
const unsupported = z.null({ error: 'must be left out, since a replay cannot be narrowed by it' }).optional();

const bulkSchema = rangeSchema.extend({
  status: z.literal(FAILED, { error: `must be ${FAILED}, for messages that failed, or be left out` }).nullish(),
  statusCodeClass: unsupported,
  eventTypes: z
    .array(nameSchema)
    .pipe(eventTypesSchema as z.ZodType<string[], string[]>)
    .nullish(),
  channel: textSchema(MAX_LABEL_LENGTH).nullish(),
  tag: textSchema(MAX_LABEL_LENGTH).nullish(),
});

@SvixController(ENDPOINT)
export class ReplaysController {
  constructor(
    private readonly replays: ReplaysService,
    private readonly retries: RetryNowService,
    private readonly clock: Clock,
  ) {}

  @Post('recover')
  @SvixRoute('manage', { status: 202 })
  async recover(@Target() target: EndpointTarget, @JsonBody(rangeSchema) range: Range): Promise<Task> {
    if (this.clock.now() - range.since > FARTHEST_RECOVERY) throw invalidField('since', 'must be at most 14 days ago');
    const task = await this.start(target, range, 'unsuccessful');
    // Svix also resends what is waiting for a retry, which a replay leaves alone.
    await this.retries.retryNow(target.tenant, target.id, target.caller);
    return task;
  }

  @Post('replay-missing')
  @SvixRoute('manage', { status: 202 })
  replayMissing(@Target() target: EndpointTarget, @JsonBody(rangeSchema) range: Range): Promise<Task> {
    return this.start(target, range, 'missing');
  }

  @Post('bulk-replay')
  @SvixRoute('manage', { status: 202 })
  bulkReplay(@Target() target: EndpointTarget, @JsonBody(bulkSchema) bulk: z.output<typeof bulkSchema>): Promise<Task> {
    const { status, eventTypes, channel, tag } = bulk;
    const labels = { ...(channel && { [CHANNELS]: channel }), ...(tag && { [TAGS]: tag }) };
    return this.start(target, bulk, status === FAILED ? 'failed' : 'all', { eventTypes, labels });
  }

  private async start(
    { tenant, id, caller }: EndpointTarget,
    range: Range,
    only: ReplayChoice,
    filters?: Pick<NewReplay, 'eventTypes' | 'labels'>,
  ): Promise<Task> {
    return showTask(
      await this.replays.start(tenant, id, { since: range.since, until: range.until, only, ...filters }, caller),
    );
  }
}
