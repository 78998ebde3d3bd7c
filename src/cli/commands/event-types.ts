import type { Command } from 'commander';
import { ApiError } from '../../../sdk/src/index.js';
import { addClientCommand, addGroup, type CommandContext, option } from '../client-command.js';
import { CommandError, userMessageFor } from '../failure.js';
import { clearable, collectValues } from '../flag-values.js';
import { nameOf } from '../input/bytes.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { pluralize, printRecord, printResult } from '../terminal/output.js';

interface ChangeFlags {
  description?: string;
  group?: string | false;
  deprecated?: boolean;
  archived?: boolean;
  featureFlag?: string[] | false;
}

const IMPORT_EXAMPLE = 'event-types import examples/email-catalog.json';

export function eventTypesCommand(program: Command): void {
  const group = addGroup(program, 'event-types', 'Manage the catalog of event types', IMPORT_EXAMPLE);

  addClientCommand<ListFlags & { includeArchived?: boolean }>(group, {
    usage: 'list',
    isDefault: true,
    spansTenants: true,
    summary: 'List the catalog',
    options: [option('--include-archived', 'list archived types too'), ...LIST_OPTIONS],
    examples: ['event-types list --all --include-archived --json > catalog.json'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) =>
          client.eventTypes.list({ ...page, includeArchived: flags.includeArchived ? 'true' : undefined }),
        columns: {
          TYPE: ({ type }) => type,
          VERSION: ({ version }) => version,
          SCHEMA: ({ schema, enforce }) => schema && (enforce ? 'enforced' : 'not enforced'),
          GROUP: ({ group: name }) => name,
          STATE: ({ archived, deprecated }) => (archived ? 'archived' : deprecated ? 'deprecated' : null),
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

  addClientCommand<ChangeFlags>(group, {
    usage: 'update <type>',
    spansTenants: true,
    summary: 'Change an event type',
    options: [
      option('--description <text>', 'when the event is published, for subscribers'),
      option('--group <name>', 'the heading under which the portal lists it'),
      option('--no-group', 'take it out of its group'),
      option('--deprecated', 'tell subscribers to move off it'),
      option('--no-deprecated', 'take that back'),
      option('--archived', 'leave it out of the list'),
      option('--no-archived', 'list it again'),
      option('--feature-flag <name>', 'show it only to portal links with this flag; may be repeated').argParser(
        (name, earlier: ChangeFlags['featureFlag']) => collectValues(name, clearable(earlier) ?? []),
      ),
      option('--no-feature-flag', 'show it to everyone'),
    ],
    examples: ['event-types update email.deferred --deprecated'],
    run: async ({ client, flags }, type) => {
      const { description, deprecated, archived } = flags;
      const clearables = { group: clearable(flags.group), featureFlags: clearable(flags.featureFlag) };
      await printRecord(
        await client.eventTypes.update(type, { description, deprecated, archived, ...clearables }),
        flags,
      );
    },
  });

  addClientCommand<{ encoding?: string }>(group, {
    usage: 'import <file>',
    spansTenants: true,
    summary: 'Add or replace the event types in a file',
    description: 'It holds event types in JSON, JSON Lines or YAML, or is an OpenAPI document with webhooks.',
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
