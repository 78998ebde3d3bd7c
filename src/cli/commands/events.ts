import type { Command } from 'commander';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { collectValues, pastTime } from '../flag-values.js';
import { ATTEMPT_COLUMNS, DELIVERY_COLUMNS, EVENT_COLUMNS } from '../terminal/activity.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { printJson, printLine, printRecord, printResult, printTable } from '../terminal/output.js';

interface Filters {
  type?: string;
  typeContains?: string;
  since?: string;
  until?: string;
  label?: string[];
  idempotencyKey?: string;
  externalId?: string;
}

export const TYPE_OPTION = option('--type <types>', 'only these types, with commas between them; * matches anything');
export const TYPE_CONTAINS_OPTION = option('--type-contains <text>', 'only types with this in their name');

export function eventsCommand(program: Command): void {
  const events = addGroup(program, 'events', "Look up a tenant's events", 'events --since 1h', 'events get "$EVENT"');

  addClientCommand<ListFlags & Filters>(events, {
    usage: 'list',
    isDefault: true,
    summary: 'List events, newest first',
    options: [
      TYPE_OPTION,
      TYPE_CONTAINS_OPTION,
      option('--since <time>', 'received from this time, or this long ago').argParser(pastTime),
      option('--until <time>', 'received before this').argParser(pastTime),
      option('--label <name=value>', 'with this label; may be repeated').argParser(collectValues),
      option('--idempotency-key <key>', 'with this key'),
      option('--external-id <id>', 'with this external id'),
      ...LIST_OPTIONS,
    ],
    examples: [`events list --type 'email.*' --since 2h`, 'events list --all --json > events.json'],
    run: ({ client, flags }) => {
      const { type, typeContains, since, until, label, idempotencyKey, externalId } = flags;
      return printList(flags, {
        read: (page) =>
          client.events.list({ ...page, type, typeContains, since, until, label, idempotencyKey, externalId }),
        columns: EVENT_COLUMNS,
        empty: 'No events.',
      });
    },
  });

  addClientCommand(events, {
    usage: 'erase <id>',
    summary: "Erase an event's data, and skip its pending deliveries",
    description: 'It cannot be undone.',
    examples: ['events erase "$EVENT"'],
    run: async ({ client, flags }, id) => {
      await client.events.erase(id);
      await printResult({ id, erased: true }, `Erased the data of ${id}.`, flags);
    },
  });

  addClientCommand(events, {
    usage: 'get <id>',
    summary: 'Show an event and its deliveries',
    examples: ['events get "$EVENT"'],
    run: async ({ client, flags }, id) => {
      const { deliveries, data, ...event } = await client.events.get(id);
      if (flags.json) return printJson({ ...event, data, deliveries });
      await printRecord({ ...event, data }, flags);
      await printLine('');
      if (deliveries.length === 0) return printLine('No subscription wanted it.');
      return printTable(deliveries, { SUBSCRIPTION: ({ subscriptionId }) => subscriptionId, ...DELIVERY_COLUMNS });
    },
  });

  addClientCommand<ListFlags>(events, {
    usage: 'routing <id>',
    summary: 'Show why each subscription did or did not get an event',
    options: LIST_OPTIONS,
    examples: ['events routing "$EVENT"'],
    run: ({ client, flags }, id) =>
      printList(flags, {
        read: (page) => client.events.routing(id, page),
        columns: {
          SUBSCRIPTION: ({ subscriptionId }) => subscriptionId,
          DELIVERY: ({ delivery }) => delivery?.state,
          REASON: ({ reason }) => reason,
          BASIS: ({ basis }) => basis,
          WHY: ({ message }) => message,
        },
        empty: 'The tenant has no subscriptions.',
      }),
  });

  addClientCommand<ListFlags>(events, {
    usage: 'attempts <id>',
    summary: "List an event's attempts to every subscription, newest first",
    options: LIST_OPTIONS,
    examples: ['events attempts "$EVENT"'],
    run: ({ client, flags }, id) =>
      printList(flags, {
        read: (page) => client.events.attempts(id, page),
        columns: {
          ID: (attempt) => attempt.id,
          SUBSCRIPTION: ({ subscriptionId }) => subscriptionId,
          ...ATTEMPT_COLUMNS,
        },
        empty: 'No attempts.',
      }),
  });
}
