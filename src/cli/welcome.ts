import path from 'node:path';
import type { Settings } from '../config/settings.js';

/** What a person who has just run `npm start` needs next. */
export function welcome(settings: Settings, url: string): string {
  const keyFile = path.relative(process.cwd(), path.join(settings.dataDir, 'admin-key'));
  const key = settings.adminKey === undefined ? `$(cat '${keyFile}')` : '$HOOKLANE_ADMIN_KEY';
  const curl = `curl -H "Authorization: Bearer ${key}" ${url}/v1/tenants/default`;
  return `
Hooklane is listening on ${url}
Local mode: it may deliver to this machine, and only this machine can reach it.
The admin key is in ${settings.adminKey === undefined ? keyFile : 'HOOKLANE_ADMIN_KEY'}.

Register a URL, then publish an event:

  ${curl}/subscriptions \\
    -d '{"url": "http://127.0.0.1:4000/webhooks"}'
  ${curl}/events \\
    -d '{"type": "email.delivered", "data": {"to": "ada@example.com"}}'

`;
}
