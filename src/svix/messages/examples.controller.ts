import { Post } from '@nestjs/common';
import { z } from 'zod';
import { eachElement, isArray, membersOf } from '../../core/json/members.js';
import { RawJson } from '../../core/json/raw-json.js';
import { invalidField, Problem } from '../../core/problems/problem.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { JsonBody } from '../../infrastructure/http/input.decorator.js';
import type { EventInput } from '../../pipeline/intake/event-fields.js';
import { IntakeService } from '../../pipeline/intake/intake.service.js';
import { publishedTypeFault } from '../../pipeline/intake/parse-event.js';
import type { PublishReceipt } from '../../pipeline/intake/routed-publish.js';
import { EventTypesService } from '../../resources/event-types/event-types.service.js';
import { SubscriptionsService } from '../../resources/subscriptions/subscriptions.service.js';
import { type EndpointTarget, Target } from '../endpoints/endpoint-target.decorator.js';
import { ENDPOINT, SvixController, SvixRoute } from '../http/route.decorator.js';
import { type Message, showPublished } from './message.js';

// Needs no entry in the catalog.
const PING = { type: 'svix.ping', data: '{"success":true}' };

const exampleSchema = z.object({ eventType: z.string(), exampleIndex: z.int().min(0).nullish() });

const textOf = (json: unknown): string | undefined => (json instanceof RawJson ? json.text : undefined);

const memberOf = (json: string | undefined, name: string): string | undefined =>
  membersOf(json ?? '')?.find(({ key }) => key === name)?.value;

@SvixController(ENDPOINT)
export class ExamplesController {
  constructor(
    private readonly intake: IntakeService,
    private readonly eventTypes: EventTypesService,
    private readonly subscriptions: SubscriptionsService,
  ) {}

  /** Unlike a test delivery, an example is stored and retried. */
  @Post('send-example')
  @SvixRoute('manage')
  async send(
    @Target() { tenant, id, caller }: EndpointTarget,
    @JsonBody(exampleSchema) { eventType: type, exampleIndex }: z.output<typeof exampleSchema>,
  ): Promise<Message> {
    const { id: subscriptionId } = await this.subscriptions.find(tenant, id);
    const fault = publishedTypeFault(type);
    if (fault) throw invalidField('eventType', fault);
    const data = type === PING.type ? PING.data : await this.exampleOf(type, exampleIndex ?? 0, caller);
    const input: EventInput = { type, data, bytes: Buffer.byteLength(data), labels: {}, subscriptionId, path: '' };
    const { receipts } = await this.intake.publish(tenant, { inputs: [input] });
    return showPublished(input, (receipts as [PublishReceipt])[0].id, true);
  }

  /** Svix's examples are those of schema 1. A type that was defined through Hooklane's API may have one of its own. */
  private async exampleOf(type: string, index: number, caller: Principal): Promise<string> {
    const { schemas, example } = await this.eventTypes.get(type, caller);
    const listed = memberOf(memberOf(textOf(schemas), '1'), 'examples') ?? '';
    const found = (isArray(listed) ? [...eachElement(listed)] : [textOf(example)])[index];
    if (found !== undefined) return found;
    const detail = `The event type ${JSON.stringify(type)} has no example at schemas.1.examples[${index}].`;
    throw new Problem(400, 'missing_example', detail);
  }
}
