import { type Command, InvalidArgumentError } from 'commander';
import { type PublishRateLimit, RawJson } from '../../../sdk/src/index.js';
import { minifyJson } from '../../core/json/minify.js';
import { messageOf } from '../../core/problems/message-of.js';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { clearable, collectValues } from '../flag-values.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { printRecord, printResult } from '../terminal/output.js';

interface Settings {
  alias?: string | false;
  name?: string;
  metadata?: RawJson;
  notify?: string[];
  rateLimit?: PublishRateLimit | 'none';
}

export function tenantsCommand(program: Command): void {
  const tenants = addGroup(program, 'tenants', 'Manage tenants', 'tenants', `tenants create acme --name 'Acme Inc.'`);

  addClientCommand<ListFlags & { search?: string }>(tenants, {
    usage: 'list',
    isDefault: true,
    spansTenants: true,
    summary: 'List tenants',
    options: [option('--search <text>', 'with this in the id, alias or name'), ...LIST_OPTIONS],
    examples: ['tenants list --all'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) => client.tenants.list({ ...page, q: flags.search }),
        columns: {
          ID: ({ id }) => id,
          CREATED: ({ createdAt }) => createdAt,
          NAME: ({ name }) => name,
          ALIAS: ({ alias }) => alias,
        },
        empty: 'No tenants.',
      }),
  });

  addClientCommand(tenants, {
    usage: 'get <id>',
    spansTenants: true,
    summary: 'Show a tenant',
    examples: ['tenants get acme'],
    run: async ({ client, flags }, id) => printRecord(await client.tenants.get(id), flags),
  });

  for (const verb of ['create', 'update']) {
    addClientCommand<Settings>(tenants, {
      usage: verb === 'create' ? 'create [id]' : 'update <id>',
      spansTenants: true,
      summary: verb === 'create' ? 'Create a tenant, or change it if it exists' : 'Change a tenant',
      description: verb === 'create' ? 'Without an id, one is generated.' : undefined,
      options: [
        option('--name <name>', 'its name, for people'),
        option('--alias <alias>', 'a second name, which works wherever the id does'),
        option('--no-alias', 'remove its alias'),
        option('--metadata <json>', 'any JSON of your own').argParser(json),
        option('--notify <email>', 'who hears of failing endpoints; may be repeated').argParser(collectValues),
        option('--rate-limit <events/period>', 'what it may publish, such as 1000/1m, or "none"').argParser(rate),
      ],
      examples: [`tenants ${verb} acme --name 'Acme Inc.' --notify ops@acme.example`],
      run: async ({ client, flags }, id) => {
        // The API would create a tenant whose id is mistyped.
        if (verb === 'update') await client.tenants.get(id);
        const { name, metadata, notify: notifyEmails, rateLimit } = flags;
        const publishRateLimit = rateLimit === 'none' ? null : rateLimit;
        const settings = { alias: clearable(flags.alias), name, metadata, notifyEmails, publishRateLimit };
        await printRecord(await (id ? client.tenants.put(id, settings) : client.tenants.create(settings)), flags);
      },
    });
  }

  addClientCommand<{ yes?: boolean }>(tenants, {
    usage: 'delete <id>',
    spansTenants: true,
    summary: 'Delete a tenant with its subscriptions, keys and history',
    options: [option('-y, --yes', 'confirm it')],
    examples: ['tenants delete acme --yes'],
    run: async ({ client, flags }, id) => {
      if (!flags.yes) throw new CommandError(`This deletes ${id} and all that it has, for good. Add --yes to do it.`);
      await client.tenants.delete(id);
      await printResult({ id, deleted: true }, `Deleted ${id}.`, flags);
    },
  });
}

function json(text: string): RawJson {
  try {
    return new RawJson(minifyJson(text));
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

function rate(text: string): Settings['rateLimit'] {
  if (text === 'none') return text;
  const [, requests, per] = /^(\d{1,15})\/(.+)$/.exec(text) ?? [];
  if (!requests) throw new InvalidArgumentError('Give a number and a period, such as 1000/1m, or "none".');
  return { requests: Number(requests), per };
}
