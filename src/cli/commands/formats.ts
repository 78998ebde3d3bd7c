import type { Command } from 'commander';
import { type FormatDefinition, RawJson } from '../../../sdk/src/index.js';
import { minifyJson } from '../../core/json/minify.js';
import { addClientCommand, addGroup } from '../client-command.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { printJson, printLine, printRecord, printResult } from '../terminal/output.js';

export function formatsCommand(program: Command): void {
  const summary = 'Manage the formats in which requests are signed and wrapped';
  const formats = addGroup(program, 'formats', summary, 'formats', 'formats set acme acme-format.json');

  addClientCommand<ListFlags>(formats, {
    usage: 'list',
    isDefault: true,
    spansTenants: true,
    summary: 'List the formats, built-in ones first',
    options: LIST_OPTIONS,
    examples: ['formats list'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) => client.formats.list(page),
        columns: {
          NAME: ({ name }) => name,
          KIND: ({ builtIn }) => (builtIn ? 'built in' : 'custom'),
          DESCRIPTION: ({ description }) => description,
        },
        empty: 'No formats.',
      }),
  });

  addClientCommand(formats, {
    usage: 'get <name>',
    spansTenants: true,
    summary: 'Show a format',
    examples: ['formats get stripe --json > acme-format.json'],
    run: async ({ client, flags }, name) => printRecord(await client.formats.get(name), flags),
  });

  addClientCommand<{ encoding?: string }>(formats, {
    usage: 'set <name> <file>',
    spansTenants: true,
    summary: 'Define or replace a format of your own with the JSON in a file',
    description: 'Subscriptions that use the format change at once.',
    options: [ENCODING_OPTION],
    examples: ['formats set acme acme-format.json'],
    run: async ({ client, flags }, name, file) => {
      // Sent as it was written, so that the server checks it.
      const json: unknown = new RawJson(minifyJson(await readText({ file, encoding: flags.encoding })));
      await printResult(await client.formats.put(name, json as FormatDefinition), `Saved the format ${name}.`, flags);
    },
  });

  addClientCommand(formats, {
    usage: 'sample <name> <type>',
    spansTenants: true,
    summary: "Show the request that a format makes of a catalog's example",
    examples: ['formats sample stripe email.delivered'],
    run: async ({ client, flags }, format, type) => {
      const sample = await client.eventTypes.sample(type, { format });
      if (flags.json) return printJson(sample);
      for (const [name, value] of Object.entries(sample.headers)) await printLine(`${name}: ${value}`);
      await printLine('');
      return printLine(sample.body);
    },
  });

  addClientCommand(formats, {
    usage: 'delete <name>',
    spansTenants: true,
    summary: 'Delete a format that no subscription uses',
    examples: ['formats delete acme'],
    run: async ({ client, flags }, name) => {
      await client.formats.delete(name);
      await printResult({ name, deleted: true }, `Deleted the format ${name}.`, flags);
    },
  });
}
