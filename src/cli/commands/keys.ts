import type { Command } from 'commander';
import type { NewApiKey } from '../../../sdk/src/index.js';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { futureTime } from '../flag-values.js';
import { LIST_OPTIONS, type ListFlags, printList } from '../terminal/listing.js';
import { printNote, printResult } from '../terminal/output.js';

type Role = NewApiKey['role'];

// Whether a key of each role is bound to the tenant. One that is not says so by name: --role admin or app, or --all-tenants.
const IS_FOR_A_TENANT: Record<Role, boolean> = {
  admin: false,
  app: false,
  publisher: true,
  manager: true,
  viewer: true,
  metrics: false,
};

const CREATE_EXAMPLE = `keys create 'Billing service' --role publisher --tenant acme`;

export function keysCommand(program: Command): void {
  const keys = addGroup(program, 'keys', 'Manage API keys', 'keys', CREATE_EXAMPLE);

  addClientCommand<ListFlags>(keys, {
    usage: 'list',
    isDefault: true,
    spansTenants: true,
    summary: 'List keys',
    options: [option('-t, --tenant <id>', "only this tenant's"), ...LIST_OPTIONS],
    examples: ['keys list --tenant acme'],
    run: ({ client, flags }) =>
      printList(flags, {
        read: (page) => client.keys.list({ ...page, tenant: flags.tenant }),
        columns: {
          ID: ({ id }) => id,
          ROLE: ({ role }) => role,
          TENANT: ({ tenant }) => tenant,
          EXPIRES: ({ expiresAt }) => expiresAt,
          NAME: ({ name }) => name,
        },
        empty: 'No keys.',
      }),
  });

  addClientCommand<{ role: Role; allTenants?: boolean; expires?: string }>(keys, {
    usage: 'create <name>',
    summary: 'Create a key, and print it this once',
    options: [
      option('--role <role>', 'what it may do').choices(Object.keys(IS_FOR_A_TENANT)).makeOptionMandatory(),
      option('--all-tenants', 'for a publisher that serves every tenant').conflicts('tenant'),
      option('--expires <time>', 'at this time, or this long from now').argParser(futureTime),
    ],
    examples: [
      CREATE_EXAMPLE,
      `keys create 'Web application' --role app`,
      'KEY=$(hooklane keys create CI --role admin --expires 30d)',
    ],
    run: async ({ client, tenant: usual, flags }, name) => {
      const { role, allTenants, expires: expiresAt } = flags;
      const tenant = IS_FOR_A_TENANT[role] && !allTenants ? usual : flags.tenant;
      const key = await client.keys.create({ name, role, tenant, expiresAt });
      await printResult(key, key.key, flags);
      if (!flags.json)
        printNote(`Created ${key.id}: ${role} of ${key.tenant ?? 'all tenants'}. It is not shown again.`);
    },
  });

  addClientCommand(keys, {
    usage: 'revoke <id>',
    spansTenants: true,
    summary: 'Revoke a key',
    examples: ['keys revoke "$KEY_ID"'],
    run: async ({ client, flags }, id) => {
      await client.keys.revoke(id);
      await printResult({ id, revoked: true }, `Revoked ${id}.`, flags);
    },
  });
}
