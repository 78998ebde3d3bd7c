import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Filter, FilterInput, type FilterResult } from '../../core/filters/cel.js';
import { eventTypeFault } from '../../core/filters/event-type.js';
import { MAX_LABEL_LENGTH, MAX_LABELS, MAX_LISTED_VALUES } from '../../core/filters/labels.js';
import { explainMatch, type RoutableEvent } from '../../core/filters/router.js';
import { newId } from '../../core/ids/id.js';
import { RawJson } from '../../core/json/raw-json.js';
import { textSchema } from '../../core/json/text.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import { FilterThread } from '../../infrastructure/event-loop/filter-thread.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { rawJsonSchema, withPlainMembers } from './raw-members.js';
import { SettingsValidator } from './settings-validator.service.js';
import { routingFields } from './subscriptions.schemas.js';

export const DRY_RUN_RAW_KEYS = ['data'];

// The most that can be published.
const MAX_DATA_BYTES = 4 * 1024 * 1024;

const eventSchema = z.strictObject({
  type: z.string().superRefine((type, context) => {
    const fault = eventTypeFault(type);
    if (fault) context.addIssue(fault);
  }),
  data: rawJsonSchema
    .refine((data) => Buffer.byteLength(data.text) <= MAX_DATA_BYTES, 'must be at most 4 MiB')
    .describe('Any JSON value.'),
  labels: withPlainMembers(
    z
      .record(
        textSchema(MAX_LABEL_LENGTH).min(1),
        z.union([textSchema(MAX_LABEL_LENGTH), z.array(textSchema(MAX_LABEL_LENGTH)).max(MAX_LISTED_VALUES)]),
      )
      .refine((labels) => Object.keys(labels).length <= MAX_LABELS, `must be at most ${MAX_LABELS} labels`),
  ).nullish(),
});

export const dryRunSchema = z.strictObject({ ...routingFields, event: eventSchema }).meta({
  id: 'DryRun',
  example: { filter: 'data.opens > 2', event: { type: 'email.opened', data: { opens: 3 } } },
});

export const dryRunResultSchema = z
  .object({
    matches: z.boolean().describe('Whether a subscription with these settings would get the event.'),
    reason: z.string().nullable().describe('Why it would not.'),
    transform: z
      .object({
        outcome: z.enum(['transformed', 'skipped', 'failed']),
        data: z.unknown().describe('What would be sent as the data. Null unless it is transformed.'),
        error: z.string().nullable(),
      })
      .nullable()
      .describe('What the transform makes of the event, whether it matches or not. Null if there is no transform.'),
  })
  .meta({ id: 'DryRunResult', examples: [{ matches: true, reason: null, transform: null }] });

export type DryRunInput = z.output<typeof dryRunSchema>;
export type DryRunResult = z.output<typeof dryRunResultSchema>;

const OUTCOMES = { data: 'transformed', skip: 'skipped', error: 'failed' } as const;

/** Shows what filters and a transform do with an event. Nothing is stored or sent. */
@Injectable()
export class DryRunService {
  constructor(
    private readonly clock: Clock,
    private readonly sandbox: Sandbox,
    private readonly filterThread: FilterThread,
    private readonly database: Database,
    private readonly policy: SubscriptionPolicyService,
    private readonly validator: SettingsValidator,
  ) {}

  async run(tenant: TenantScope, { event: given, ...routing }: DryRunInput, caller: Principal): Promise<DryRunResult> {
    const { settings } = await this.validator.apply(
      this.database,
      await this.policy.forCaller(caller),
      undefined,
      routing,
    );
    const { eventTypes, labels, filter, transform } = settings;
    const event = { type: given.type, labels: given.labels ?? {}, data: given.data.text };
    const verdict = explainMatch(
      { eventTypes, labels, filter },
      event,
      filter === null || (await this.evaluate(tenant, filter, event)),
    );
    if (!transform) return { ...verdict, transform: null };

    await this.validator.loadTransform(tenant, transform);
    const timestamp = this.clock.now();
    // A tenant's dry runs wait in a line of their own, so they hold up nobody's deliveries.
    const result = await this.sandbox.transform({ tenantId: tenant.id, id: `dry-run:${tenant.id}` }, transform, {
      ...event,
      id: newId('evt', timestamp),
      timestamp,
    });
    return {
      ...verdict,
      transform: {
        outcome: OUTCOMES[result.kind],
        data: result.kind === 'data' ? new RawJson(result.data) : null,
        error: result.kind === 'error' ? result.message : null,
      },
    };
  }

  private async evaluate(tenant: TenantScope, filter: string, event: RoutableEvent): Promise<FilterResult> {
    const quick = new Filter(filter).evaluateQuickly(FilterInput.quick(event));
    return quick ?? (await this.filterThread.evaluate(tenant.id, event, [filter]))[0] ?? false;
  }
}
