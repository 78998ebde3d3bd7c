import type { Command } from 'commander';
import type { NewPortalLink, PortalLink } from '../../../sdk/src/index.js';
import { days, formatDuration, hours } from '../../core/time/duration.js';
import { createAdminLink } from '../admin-link.js';
import { addClientCommand, type CommandContext, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { collectValues, duration } from '../flag-values.js';
import { printNote, printResult } from '../terminal/output.js';

interface Flags {
  admin?: boolean;
  readOnly?: boolean;
  expiresIn: number;
  name?: string;
  embed?: boolean;
  theme?: NewPortalLink['theme'];
  subscription?: string;
  returnUrl?: string;
  featureFlag?: string[];
  createTenant?: boolean;
}

// The server's default and limit for a tenant's link.
const DEFAULT_LIFETIME = hours(1);
const LONGEST_LIFETIME = days(7);

const FOR_A_TENANT = [
  'readOnly',
  'tenant',
  'embed',
  'theme',
  'subscription',
  'returnUrl',
  'createTenant',
  'featureFlag',
];

export function portalCommand(program: Command): void {
  addClientCommand<Flags>(program, {
    usage: 'portal',
    summary: 'Print a link that signs in to the portal',
    description: 'It opens one tenant, unless you ask for --admin.',
    options: [
      option('--admin', 'sign in as an admin, with a short-lived key').conflicts(FOR_A_TENANT),
      option('--read-only', 'let the holder look, and change nothing'),
      option('--expires-in <duration>', 'how long it works').argParser(duration).default(DEFAULT_LIFETIME, '1h'),
      option('--name <name>', 'who it is for, as the audit log will name them'),
      option('--embed', 'for a frame in your own page: no sidebar, brand or sign-out'),
      option('--theme <theme>', 'how it looks').choices(['light', 'dark', 'system']),
      option('--subscription <id>', "land on this subscription's page"),
      option('--return-url <url>', 'the page of your application that it leads back to'),
      option('--create-tenant', 'create the tenant if it does not exist'),
      option('--feature-flag <name>', 'also show the event types with this flag; may be repeated').argParser(
        collectValues,
      ),
    ],
    examples: ['portal --admin', 'portal --tenant acme --read-only --expires-in 2d'],
    run: async (context) => {
      const { tenant, flags } = context;
      const link = await createLink(context);
      await printResult(link, link.url, flags);
      if (!flags.json)
        printNote(`It signs in ${flags.admin ? 'as an admin' : `to ${tenant}`} until ${link.expiresAt}.`);
    },
  });
}

function createLink({ client, url, flags }: CommandContext<Flags>): Promise<PortalLink> {
  const { admin, readOnly, expiresIn, name, embed, theme, subscription, returnUrl, createTenant } = flags;
  if (expiresIn > LONGEST_LIFETIME) {
    const limit = formatDuration(LONGEST_LIFETIME);
    throw new CommandError(`--expires-in must be at most ${limit}. For longer, use "hooklane keys create".`);
  }
  const link = {
    readOnly,
    name,
    embed,
    theme,
    subscription,
    returnUrl,
    featureFlags: flags.featureFlag,
    expiresIn: formatDuration(expiresIn),
  };
  if (!admin) return client.portalLinks.create(link, { createTenant });
  const keyName = name === undefined ? 'Sign-in link' : `Sign-in link for ${name}`;
  return createAdminLink(client, { url, name: keyName, lifetimeMs: expiresIn, replaces: 'expired' });
}
