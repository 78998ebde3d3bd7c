import type { ParameterObject } from '@nestjs/swagger';

const ID = '01qh5z8jy0000000r6n3p8vkfa';

// By the segment before the parameter, which says what it names.
const PARAMETERS: Record<string, { description: string; example: string } | undefined> = {
  tenants: { description: "The tenant's id or alias. `default` exists from the first start.", example: 'default' },
  keys: { description: "The key's id.", example: `key_${ID}` },
  'portal-links': { description: "The link's id.", example: `lnk_${ID}` },
  'event-types': { description: 'The event type.', example: 'email.delivered' },
  formats: { description: "The format's name.", example: 'standard' },
  subscriptions: { description: "The subscription's id, alias or external id.", example: `sub_${ID}` },
  events: { description: "The event's id or external id.", example: `evt_${ID}` },
  deliveries: { description: 'The id or external id of the event that is delivered.', example: `evt_${ID}` },
  attempts: { description: "The attempt's id.", example: `att_${ID}` },
  erasures: { description: "The erasure's id.", example: `ers_${ID}` },
  replays: { description: "The replay's id.", example: `rpl_${ID}` },
};

/** Taken from the path itself, because Nest sees only the parameters that a handler reads by name. */
export function pathParametersOf(path: string): ParameterObject[] {
  return Array.from(path.matchAll(/([^/]+)\/\{(\w+)\}/g), ([, collection = '', name = '']) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
    ...PARAMETERS[collection],
  }));
}
