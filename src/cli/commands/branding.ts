import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import type { Branding } from '../../../sdk/src/index.js';
import { emailLogo, mediaTypeOf, readLogo } from '../../resources/branding/logo.js';
import { addClientCommand, addGroup, option } from '../client-command.js';
import { CommandError } from '../failure.js';
import { bytesOf, nameOf } from '../input/bytes.js';
import { printNote, printRecord, printResult } from '../terminal/output.js';

type Changes = Partial<Record<keyof Branding, string>>;

export function brandingCommand(program: Command): void {
  const summary = 'Put your own name on the portal and the emails';
  const group = addGroup(program, 'branding', summary, 'branding', `branding set --name 'Acme Mail' --logo logo.png`);

  addClientCommand(group, {
    usage: 'get',
    isDefault: true,
    spansTenants: true,
    summary: 'Show the branding',
    examples: ['branding get --json'],
    run: async ({ client, flags }) => print(await client.branding.get(), flags),
  });

  addClientCommand<Changes>(group, {
    usage: 'set',
    spansTenants: true,
    summary: 'Change the branding',
    description: 'What you leave out stays as it is, and an empty value removes it.',
    options: [
      option('--name <name>', "your product's name"),
      option('--logo <file>', 'a PNG, JPEG, GIF, WebP or SVG image of at most 100 KiB'),
      option('--color <hex>', "such as '#0f766e'"),
      option('--manage-url <url>', 'where emails and expired links lead; may hold {tenant} and {subscription}'),
      option('--support-url <url>', 'where customers get help'),
    ],
    examples: [`branding set --name 'Acme Mail' --color '#0f766e' --manage-url 'https://app.example.com/webhooks'`],
    run: async ({ client, flags }) => {
      const old = await client.branding.get();
      const name = flags.name ?? old.name;
      if (!name) throw new CommandError('The branding needs a name. Add --name.');
      const changes = { ...flags, logo: flags.logo && (await dataUrlOf(flags.logo)) };
      const valueOf = (field: keyof Branding): string | null => (changes[field] ?? old[field]) || null;
      const branding = await client.branding.put({
        name,
        logo: valueOf('logo'),
        color: valueOf('color'),
        manageUrl: valueOf('manageUrl'),
        supportUrl: valueOf('supportUrl'),
      });
      await print(branding, flags);
      if (changes.logo && !emailLogo(changes.logo)) printNote('Emails will not show this logo. For them, use a PNG.');
    },
  });

  addClientCommand(group, {
    usage: 'delete',
    spansTenants: true,
    summary: "Go back to Hooklane's own look",
    examples: ['branding delete'],
    run: async ({ client, flags }) => {
      await client.branding.delete();
      await printResult({ deleted: true }, 'Removed the branding.', flags);
    },
  });
}

async function dataUrlOf(file: string): Promise<string> {
  const bytes = await buffer(bytesOf(file));
  const mediaType = mediaTypeOf(bytes);
  if (!mediaType) throw new CommandError(`${nameOf(file)} is not a PNG, JPEG, GIF, WebP or SVG image.`);
  return `data:${mediaType};base64,${bytes.toString('base64')}`;
}

function print(branding: Branding, flags: { json?: boolean }): Promise<void> {
  if (flags.json || branding.name === null) return printResult(branding, 'No branding is set.', flags);
  const logo = readLogo(branding.logo ?? '');
  return printRecord({ ...branding, logo: logo && `${logo.mediaType}, ${logo.bytes.length} bytes` }, flags);
}
