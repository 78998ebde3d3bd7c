import fs from 'node:fs';
import path from 'node:path';
import { Hooklane } from '../../sdk/src/index.js';
import { generatedAdminKey } from '../infrastructure/config/data-dir.js';
import { DECLARATIONS } from '../infrastructure/config/declarations.js';
import { localUrl } from '../infrastructure/http/public-url.js';
import { CommandError } from './failure.js';
import { runningServerUrl } from './local-server.js';

export interface ConnectionFlags {
  server?: string;
  apiKey?: string;
  tenant?: string;
}

export interface Connection {
  client: Hooklane;
  /** Without a trailing slash. */
  url: string;
  tenant: string;
}

// Rides out a dropped connection, and still says within a second that no server is running.
const RETRIES = 2;

const variable = (name: string): string | undefined => process.env[name]?.trim() || undefined;

const setting = (name: 'HOOKLANE_DATA_DIR' | 'HOOKLANE_HOST' | 'HOOKLANE_PORT'): string =>
  variable(name) ?? DECLARATIONS[name].default;

export function connect(flags: ConnectionFlags): Connection {
  const givenUrl = flags.server ?? variable('HOOKLANE_URL');
  const givenKey = flags.apiKey ?? variable('HOOKLANE_API_KEY');
  const { url, apiKey } = givenUrl === undefined ? localServer(givenKey) : namedServer(givenUrl, givenKey);
  const tenant = flags.tenant ?? variable('HOOKLANE_TENANT') ?? 'default';
  if (/^\s*$|\p{Cc}/u.test(apiKey.trim())) throw new CommandError('The API key must be one line, and not empty.');
  return { client: new Hooklane({ url, apiKey, tenant, maxRetries: RETRIES }), url, tenant };
}

/** Never with a key from this machine, which a mistyped address would give away. */
function namedServer(given: string, apiKey: string | undefined): { url: string; apiKey: string } {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new CommandError(
      '--server and HOOKLANE_URL take an http or https URL without credentials, such as http://127.0.0.1:7420.',
    );
  }
  if (apiKey === undefined) {
    throw new CommandError(
      `There is no key for ${url.origin}. Set HOOKLANE_API_KEY or give --api-key: this machine's admin key is not sent to an address that you name.`,
    );
  }
  return { url: url.origin + url.pathname.replace(/\/$/, ''), apiKey };
}

function localServer(givenKey: string | undefined): { url: string; apiKey: string } {
  const dataDir = path.resolve(setting('HOOKLANE_DATA_DIR'));
  const url = runningServerUrl(dataDir);
  const apiKey = givenKey ?? variable('HOOKLANE_ADMIN_KEY');
  if (apiKey !== undefined) return { url: url ?? configuredUrl(), apiKey };
  if (url === undefined) {
    throw new CommandError(
      `No server is running on the data directory ${dataDir}. Start one with "hooklane serve", set HOOKLANE_DATA_DIR to its directory, or set HOOKLANE_URL and HOOKLANE_API_KEY.`,
    );
  }
  if (!fs.existsSync(path.join(dataDir, 'admin-key'))) {
    throw new CommandError(`The server at ${url} was given its admin key. Set HOOKLANE_API_KEY or give --api-key.`);
  }
  return { url, apiKey: generatedAdminKey(dataDir) };
}

/** A server that needs no data directory is found by its own settings, as inside its container. */
function configuredUrl(): string {
  const url = localUrl(setting('HOOKLANE_HOST'), setting('HOOKLANE_PORT'));
  if (URL.canParse(url)) return url;
  throw new CommandError(`HOOKLANE_HOST and HOOKLANE_PORT make ${url}, which is no address. Correct them.`);
}
