import type { Command } from 'commander';
import { addClientCommand, addGroup, option } from '../client-command.js';
import type { SvixImportFlags } from '../svix-import/import-svix.js';

export function importCommand(program: Command): void {
  const group = addGroup(program, 'import', 'Copy what another webhook sender holds', 'import svix --help');
  addClientCommand<SvixImportFlags>(group, {
    usage: 'svix',
    summary: 'Copy event types, applications and endpoints from Svix',
    description:
      'Ids, uids, secrets, headers and transformations are kept. Svix is only read. A second run adds what is ' +
      'missing, and lists what differs.',
    spansTenants: true,
    options: [
      option('--from <url>', "the address of Svix's API").env('SVIX_SERVER_URL'),
      option('--token <token>', 'a token for it').env('SVIX_AUTH_TOKEN'),
      option('--header-prefix <prefix>', 'how the signature headers that Svix sends begin (default: svix)').choices([
        'svix',
        'webhook',
      ]),
      option('--update', 'also change what was imported before, where it differs from Svix'),
      option('--dry-run', 'read both sides and report, and change nothing'),
    ],
    examples: [
      'import svix --from http://127.0.0.1:8071 --dry-run',
      'import svix --from http://127.0.0.1:8071 --update',
    ],
    run: async (context) => (await import('../svix-import/import-svix.js')).importSvix(context),
  });
}
