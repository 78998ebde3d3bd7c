import fs from 'node:fs';
import path from 'node:path';
import { Hooklane } from '../../sdk/src/index.js';
import { messageOf } from '../core/problems/message-of.js';
import { formatDuration, hours } from '../core/time/duration.js';
import { generatedAdminKey } from '../infrastructure/config/data-dir.js';
import type { Settings } from '../infrastructure/config/settings.js';
import type { PublicUrl } from '../infrastructure/http/public-url.js';
import { createAdminLink } from './admin-link.js';

// A working day. The link stays in the terminal's history, so it must not last.
const LINK_LIFETIME = hours(12);

// The README's, so that a receiver started from either verifies what the other registers.
const EXAMPLE_SECRET = 'whsec_YS1zZWNyZXQtZm9yLXRyeWluZy1pdC1vdXQ=';
// A checkout has it, and an installed package does not.
const EXAMPLE_RECEIVER = 'examples/receiver.js';

/** What a person who has just run `npm start` needs next. */
export async function welcomeText(settings: Settings, publicUrl: PublicUrl): Promise<string> {
  const heading = `
Hooklane is listening on ${publicUrl.local}
Local mode: it may deliver to this machine, and only this machine can reach it.
`;
  if (settings.role === 'worker') return heading;
  return `${heading}\n${await signIn(settings, publicUrl)}\n\n${firstSteps(settings, publicUrl.local)}\n\n`;
}

async function signIn({ adminKey, dataDir }: Settings, publicUrl: PublicUrl): Promise<string> {
  try {
    const client = new Hooklane({
      url: publicUrl.local,
      apiKey: adminKey ?? generatedAdminKey(dataDir),
      maxRetries: 0,
    });
    const { url } = await createAdminLink(client, {
      url: publicUrl.value,
      name: 'Sign-in link printed at start',
      lifetimeMs: LINK_LIFETIME,
      replaces: 'all',
    });
    return `Open the portal as an admin (the link lasts ${formatDuration(LINK_LIFETIME)}):\n\n  ${url}`;
  } catch (error) {
    return `For a link to the portal, run "hooklane portal --admin". Making one failed: ${messageOf(error)}`;
  }
}

function firstSteps({ adminKey, dataDir }: Settings, url: string): string {
  const key = adminKey === undefined ? `$(cat ${shellWord(path.join(dataDir, 'admin-key'))})` : '$HOOKLANE_ADMIN_KEY';
  const curl = `curl -H "Authorization: Bearer $KEY" ${url}/v1/tenants/default`;
  const hasReceiver = fs.existsSync(EXAMPLE_RECEIVER);
  return `Or, in a second terminal, ${hasReceiver ? 'start a receiver, register its' : 'register a'} URL and publish an event:

  export KEY=${key} SECRET=${EXAMPLE_SECRET}${hasReceiver ? `\n  node ${EXAMPLE_RECEIVER} &` : ''}
  ${curl}/subscriptions \\
    -d '{"url": "http://127.0.0.1:4000/webhooks", "secret": "'$SECRET'"}'
  ${curl}/events \\
    -d '{"type": "email.delivered", "data": {"to": "ada@example.com"}}'`;
}

function shellWord(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const shown = relative.startsWith('..') ? file : relative;
  return /^[\w./][\w./-]*$/.test(shown) ? shown : `'${shown.replaceAll("'", String.raw`'\''`)}'`;
}
