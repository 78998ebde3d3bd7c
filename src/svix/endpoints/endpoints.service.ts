import { Injectable } from '@nestjs/common';
import { invalidFields } from '../../core/problems/problem.js';
import { PRIVATE_KEY_PREFIX } from '../../core/signing/ed25519.js';
import type { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { validate } from '../../infrastructure/http/validation.js';
import { StatusChangesService } from '../../operations/recovery/status-changes.service.js';
import type { StatusAction } from '../../operations/recovery/status-transitions.js';
import { EventTypesService } from '../../resources/event-types/event-types.service.js';
import { SubscriptionPolicyService } from '../../resources/subscription-policy/subscription-policy.service.js';
import { SubscriptionEditor } from '../../resources/subscriptions/subscription-editor.service.js';
import type { SubscriptionView } from '../../resources/subscriptions/subscription-view.js';
import type { SubscriptionStatus } from '../../resources/subscriptions/subscription.entity.js';
import {
  newSubscriptionSchema,
  subscriptionChangeSchema,
} from '../../resources/subscriptions/subscriptions.schemas.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { eitherOf } from '../fields.js';
import type { EndpointTarget } from './endpoint-target.decorator.js';
import { CLEARED, type EndpointIn, type EndpointPatch, readableHeaders, subscriptionFields } from './endpoint.js';

// A paused subscription is not shown as disabled, so that no update through this API can drop what it has collected.
const ENABLING: Partial<Record<SubscriptionStatus, StatusAction>> = { archived: 'unarchive', failed: 'reactivate' };

/** Creates and changes subscriptions as Svix's endpoints. */
@Injectable()
export class EndpointsService {
  constructor(
    private readonly subscriptions: SubscriptionsService,
    private readonly editor: SubscriptionEditor,
    private readonly statusChanges: StatusChangesService,
    private readonly policy: SubscriptionPolicyService,
    private readonly eventTypes: EventTypesService,
  ) {}

  read({ tenant, id, caller }: EndpointTarget): Promise<SubscriptionView> {
    return this.subscriptions.read(tenant, id, caller);
  }

  async create(tenant: TenantScope, input: EndpointIn, caller: Principal): Promise<SubscriptionView> {
    const { secret, headers, disabled } = input;
    await this.checkTypes(input);
    const subscription = validate(newSubscriptionSchema, {
      ...subscriptionFields(input),
      ...(secret && { secret }),
      ...(headers && { headers: readableHeaders(headers) }),
      ...(disabled && { status: 'archived' }),
    });
    const format = secret?.startsWith(PRIVATE_KEY_PREFIX) ? 'svix-ed25519' : 'svix';
    return this.editor.create(tenant, subscription, caller, { format, body: 'data' });
  }

  /** What is left out becomes what it would be on a new endpoint, so the operator's default rate limit stays. */
  async replace(target: EndpointTarget, current: SubscriptionView, input: EndpointIn): Promise<SubscriptionView> {
    const hasRate = typeof eitherOf(input.throttleRate, input.rateLimit) === 'number';
    const rateLimit = hasRate ? undefined : await this.policy.defaultRateLimit();
    return this.update(target, current, { ...CLEARED, ...input }, rateLimit ? { rateLimit } : {});
  }

  async update(
    target: EndpointTarget,
    current: SubscriptionView,
    patch: EndpointPatch,
    overrides: object = {},
  ): Promise<SubscriptionView> {
    await this.checkTypes(patch, current);
    const fields = { ...subscriptionFields(patch, current), ...overrides };
    const saved = Object.keys(fields).length > 0 ? await this.change(target, fields) : current;
    if (patch.disabled === undefined) return saved;
    if (patch.disabled) return this.statusChanges.apply({ ...target, action: 'archive' });
    const action = ENABLING[saved.status];
    // Svix sends nothing old to an endpoint that is enabled again, until it is asked to recover.
    return action ? this.statusChanges.apply({ ...target, action, backlog: 'skip' }) : saved;
  }

  /** `fields` are a subscription's own, and get the checks of Hooklane's API. */
  change({ tenant, id, caller }: EndpointTarget, fields: object): Promise<SubscriptionView> {
    return this.editor.update(tenant, id, validate(subscriptionChangeSchema, fields), caller);
  }

  /** Where Hooklane's API warns of a type that is not in the catalog, Svix's refuses it. One that is there may stay. */
  private async checkTypes(request: EndpointPatch, current?: SubscriptionView): Promise<void> {
    const asked = eitherOf(request.eventTypes, request.filterTypes) ?? [];
    const known = new Set([...(await this.eventTypes.activeAmong(asked)), ...(current?.eventTypes ?? [])]);
    const path = request.eventTypes ? 'eventTypes' : 'filterTypes';
    const errors = asked
      .filter((type) => !known.has(type))
      .map((type) => ({ path, message: `names ${JSON.stringify(type)}, which is not an event type or is archived` }));
    if (errors.length > 0) throw invalidFields(errors);
  }
}
