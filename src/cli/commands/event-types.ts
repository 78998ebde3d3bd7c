import type { Command } from 'commander';
import { ApiError } from '../../../sdk/src/index.js';
import { addClientCommand, addGroup, type CommandContext } from '../client-command.js';
import { CommandError, userMessageFor } from '../failure.js';
import { nameOf } from '../input/bytes.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { pluralize, printRecord, printResult } from '../terminal/output.js';

const IMPORT_EXAMPLE = 'event-types import examples/email-catalog.json';

export function eventTypesCommand(program: Command): void {
  const group = addGroup(program, 'event-types', 'Manage the catalog of event types', IMPORT_EXAMPLE);

  addClientCommand<ListFlags>(group, {
    usage: 'list',
    isDefault: true,
    spansTenants: true,
    summary: 'List the catalog',
    options: LIST_OPTIONS,
    examples: ['event-types list --all --json > catalog.json'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) => client.eventTypes.list(page),
        columns: {
          TYPE: ({ type }) => type,
          VERSION: ({ version }) => version,
          SCHEMA: ({ schema, enforce }) => schema && (enforce ? 'enforced' : 'not enforced'),
          DESCRIPTION: ({ description }) => description,
        },
        empty: 'The catalog is empty.',
      }),
  });

  addClientCommand(group, {
    usage: 'get <type>',
    spansTenants: true,
    summary: 'Show an event type',
    examples: ['event-types get email.delivered'],
    run: async ({ client, flags }, type) => printRecord(await client.eventTypes.get(type), flags),
  });

  addClientCommand<{ encoding?: string }>(group, {
    usage: 'import <file>',
    spansTenants: true,
    summary: 'Add or replace the event types in a file',
    description: 'It holds an array or JSON Lines of {type, description, version?, schema?, example?, enforce?}.',
    options: [ENCODING_OPTION],
    examples: [IMPORT_EXAMPLE, 'cat catalog.jsonl | hooklane event-types import -'],
    run: importCatalog,
  });

  addClientCommand(group, {
    usage: 'delete <type>',
    spansTenants: true,
    summary: 'Take an event type out of the catalog',
    examples: ['event-types delete email.deferred'],
    run: async ({ client, flags }, type) => {
      await client.eventTypes.delete(type);
      await printResult({ type, deleted: true }, `Deleted ${type}.`, flags);
    },
  });
}

async function importCatalog({ client, flags }: CommandContext<{ encoding?: string }>, file: string): Promise<void> {
  const { readCatalog } = await import('../input/catalog-file.js');
  const entries = readCatalog(await readText({ file, encoding: flags.encoding }));
  if (entries.size === 0) throw new CommandError(`There are no event types in ${nameOf(file)}.`);
  const imported: string[] = [];
  for (const [type, definition] of entries) {
    await client.eventTypes.put(type, definition).catch((error: unknown) => {
      const reason = userMessageFor(error);
      if (reason === undefined) throw error;
      const subject = error instanceof ApiError && error.errors.length > 0 ? `${type}: ` : '';
      const stored = `Imported the first ${imported.length} of ${pluralize(entries.size, 'event type')}.`;
      throw new CommandError(`${subject}${reason} ${stored} Importing the whole file again is safe.`);
    });
    imported.push(type);
  }
  await printResult({ imported }, `Imported ${pluralize(imported.length, 'event type')}.`, flags);
}
