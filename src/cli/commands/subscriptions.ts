import type { Command } from 'commander';
import { RawJson, type SavedSubscription, type Subscription } from '../../../sdk/src/index.js';
import { membersOf } from '../../core/json/members.js';
import { minifyJson } from '../../core/json/minify.js';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { clearable, collectValues, collectPairs, statusCodes } from '../flag-values.js';
import { nameOf } from '../input/bytes.js';
import { ENCODING_OPTION, readText } from '../input/text.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { printNote, printRecord, printResult } from '../terminal/output.js';
import { addDeliveryCommands } from './subscription-deliveries.js';
import { addSecretCommands, addStatusCommands } from './subscription-state.js';

interface SettingFlags {
  url?: string;
  alias?: string | false;
  name?: string;
  status?: string;
  type?: string;
  label?: Record<string, string>;
  filter?: string;
  transformEnabled?: boolean;
  format?: string;
  secret?: string;
  header?: Record<string, string>;
  readableHeader?: Record<string, string>;
  notify?: string[];
  successCodes?: string | string[];
  settings?: string;
  encoding?: string;
}

const SETTING_OPTIONS = [
  option('--name <name>', 'its name, for people'),
  option('--alias <alias>', 'a second name, which works wherever the id does'),
  option('--no-alias', 'remove its alias'),
  option('--type <types>', 'the event types that it gets, with commas between them; * matches anything'),
  option('--label <name=value>', 'only events with this label; may be repeated').argParser(collectPairs),
  option('--filter <expression>', 'only events for which this CEL expression holds'),
  option('--transform-enabled', 'run its transform, if it has one'),
  option('--no-transform-enabled', 'keep its transform, and do not run it'),
  option('--format <name>', 'how its requests are signed and wrapped'),
  option('--header <name=value>', 'a header for its requests; may be repeated').argParser(collectPairs),
  option('--readable-header <name=value>', 'a header that is no secret, and can be read back').argParser(collectPairs),
  option('--success-codes <codes>', 'the statuses that count as delivered, such as 2xx,302').argParser(statusCodes),
  option('--notify <email>', 'who hears when it fails; may be repeated').argParser(collectValues),
  option('--settings <file>', 'a JSON object with any of the API\'s fields, or "-"; other options win over it'),
  ENCODING_OPTION,
];

const CREATE_EXAMPLE = `subscriptions create https://example.com/webhooks --type 'email.*'`;

export function subscriptionsCommand(program: Command): void {
  const group = addGroup(program, 'subscriptions', "Manage a tenant's subscriptions", 'subscriptions', CREATE_EXAMPLE);
  addReadingCommands(group);
  addEditingCommands(group);
  addStatusCommands(group);
  addSecretCommands(group);
  addDeliveryCommands(group);
}

function addReadingCommands(group: Command): void {
  addClientCommand<ListFlags & { status?: Subscription['status']; allTenants?: boolean }>(group, {
    usage: 'list',
    isDefault: true,
    summary: 'List subscriptions',
    options: [
      option('--status <status>', 'only these').choices(['active', 'paused', 'failing', 'failed', 'archived']),
      option('--all-tenants', "every tenant's").conflicts('tenant'),
      ...LIST_OPTIONS,
    ],
    examples: ['subscriptions list --tenant acme', 'subscriptions list --all-tenants --status failed'],
    run: ({ client, flags }) =>
      printList<Subscription>(flags, {
        read: (page) =>
          client.subscriptions[flags.allTenants ? 'listAcrossTenants' : 'list']({ ...page, status: flags.status }),
        columns: {
          ID: ({ id }) => id,
          ...(flags.allTenants && { TENANT: ({ tenantId }: Subscription) => tenantId }),
          STATUS: ({ status }) => status,
          FORMAT: ({ format }) => format,
          URL: ({ url }) => url,
          NAME: ({ name }) => name,
          ALIAS: ({ alias }) => alias,
        },
        empty: 'No subscriptions.',
      }),
  });

  addClientCommand(group, {
    usage: 'get <id>',
    summary: 'Show a subscription',
    examples: ['subscriptions get "$SUBSCRIPTION"'],
    run: async ({ client, flags }, id) => printRecord(await client.subscriptions.get(id), flags),
  });

  addClientCommand(group, {
    usage: 'headers <id>',
    summary: 'Show its headers, with the values that are readable',
    examples: ['subscriptions headers "$SUBSCRIPTION"'],
    run: async ({ client, flags }, id) => {
      const values = await client.subscriptions.getHeaders(id);
      const rows = { ...values.headers, ...Object.fromEntries(values.hidden.map((name) => [name, '[hidden]'])) };
      await printRecord(flags.json ? values : rows, flags);
    },
  });
}

function addEditingCommands(group: Command): void {
  addClientCommand<SettingFlags>(group, {
    usage: 'create <url>',
    summary: 'Register a URL, and print its secret',
    options: [
      option('--secret <secret>', 'sign with this (default: a new one)'),
      option('--status <status>', 'how it starts (default: active)').choices(['active', 'paused', 'archived']),
      ...SETTING_OPTIONS,
    ],
    examples: [CREATE_EXAMPLE, 'subscriptions create https://example.com/in --settings batching.json'],
    run: async ({ client, flags }, url) =>
      printSaved(await client.subscriptions.create({ ...(await settingsOf(flags)), url }), flags),
  });

  addClientCommand<SettingFlags>(group, {
    usage: 'update <id>',
    summary: 'Change a subscription',
    options: [option('--url <url>', 'where it delivers'), ...SETTING_OPTIONS],
    examples: [
      'subscriptions update "$SUBSCRIPTION" --url https://example.com/new',
      `echo '{"timeout": "10s"}' | hooklane subscriptions update "$SUBSCRIPTION" --settings -`,
    ],
    run: async ({ client, flags }, id) =>
      printSaved(await client.subscriptions.update(id, await settingsOf(flags)), flags),
  });

  addClientCommand<{ yes?: boolean }>(group, {
    usage: 'delete <id>',
    summary: 'Delete a subscription with its backlog and history',
    options: [option('-y, --yes', 'confirm it')],
    examples: ['subscriptions delete "$SUBSCRIPTION" --yes'],
    run: async ({ client, flags }, id) => {
      if (!flags.yes) throw new CommandError(`This deletes ${id} and its backlog, for good. Add --yes to do it.`);
      await client.subscriptions.delete(id);
      await printResult({ id, deleted: true }, `Deleted ${id}.`, flags);
    },
  });
}

/** The server checks them. */
async function settingsOf(flags: SettingFlags): Promise<object> {
  const { url, name, status, filter, transformEnabled, format, secret, successCodes, settings: file, encoding } = flags;
  const renamed = {
    alias: clearable(flags.alias),
    eventTypes: flags.type,
    labels: flags.label,
    headers: headersOf(flags),
    notifyEmails: flags.notify,
  };
  const fields = { url, name, status, filter, transformEnabled, format, secret, successCodes, ...renamed };
  const given = Object.entries(fields).filter(([, is]) => is !== undefined);
  if (file === undefined) return Object.fromEntries(given);
  const members = membersOf(minifyJson(await readText({ file, encoding })));
  if (!members)
    throw new CommandError(`The settings in ${nameOf(file)} must be an object, such as {"timeout": "10s"}.`);
  return Object.fromEntries<unknown>([
    ...members.map(({ key, value }) => [key, new RawJson(value)] as const),
    ...given,
  ]);
}

function headersOf({ header, readableHeader }: SettingFlags): object | undefined {
  if (!readableHeader) return header;
  const readable = Object.entries(readableHeader).map(([name, value]) => [name, { value, readable: true }] as const);
  return { ...Object.fromEntries(readable), ...header };
}

async function printSaved(saved: SavedSubscription, flags: { json?: boolean }): Promise<void> {
  const { id, status, url, format, secret, publicKey, warnings } = saved;
  await printRecord(flags.json ? saved : { id, status, url, format, secret, publicKey }, flags);
  for (const warning of warnings) printNote(`Warning: ${warning}`);
}
