import type { Command } from 'commander';
import { ApiError, type EventType, type Hooklane, RawJson } from '../../../sdk/src/index.js';
import type { Labels } from '../../core/filters/labels.js';
import { closestMatch } from '../../core/json/suggest.js';
import { exampleInSchemas } from '../../resources/event-types/versioned-schemas.js';
import { addClientCommand } from '../client-command.js';
import { CommandError } from '../failure.js';
import { printResult } from '../terminal/output.js';
import { labelOption, subscriptionOption } from './publish.js';

export function triggerCommand(program: Command): void {
  addClientCommand<{ label?: Labels; subscription?: string }>(program, {
    usage: 'trigger <type>',
    summary: "Publish an event type's example from the catalog",
    description: 'It is a real event: it is stored, and goes to every subscription that wants it.',
    options: [labelOption(), subscriptionOption()],
    examples: ['trigger email.delivered', 'trigger email.bounced --tenant acme --label region=eu'],
    run: async ({ client, flags }, type) => {
      const data = exampleOf(await findType(client, type));
      const event = await client.publish({ type, data, labels: flags.label, subscriptionId: flags.subscription });
      await printResult(event, `Published ${event.type}: ${event.id}`, flags);
    },
  });
}

async function findType(client: Hooklane, type: string): Promise<EventType> {
  try {
    return await client.eventTypes.get(type);
  } catch (error) {
    if (!(error instanceof ApiError) || error.status !== 404) throw error;
  }
  const types: string[] = [];
  for await (const entry of client.eventTypes.list()) types.push(entry.type);
  const meant = closestMatch(type, types);
  const cure = meant ? `Did you mean "${meant}"?` : 'Add it with "hooklane event-types import".';
  throw new CommandError(`The catalog has no event type "${type}". ${cure}`);
}

function exampleOf({ type, example, schemas, version }: EventType): RawJson {
  const text = example?.text ?? exampleInSchemas({ schemas: schemas?.text ?? null, version });
  if (text !== undefined) return new RawJson(text);
  throw new CommandError(`"${type}" has no example in the catalog. Add one, or give data to "hooklane publish".`);
}
