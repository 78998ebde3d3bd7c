import type { CommandContext } from '../client-command.js';
import { CommandError } from '../failure.js';
import { abortOnInterrupt } from '../interruption.js';
import { pluralize, printNote } from '../terminal/output.js';
import { Progress } from '../terminal/progress.js';
import { HEADER_PREFIX_UNKNOWN, NEVER_GIVEN } from './findings.js';
import { importApplications } from './import-applications.js';
import { importEventTypes } from './import-event-types.js';
import { type ImportFlags, ImportRun } from './import-run.js';
import { Report } from './report.js';
import { SvixClient } from './svix-client.js';

export type SvixImportFlags = ImportFlags & { from?: string; token?: string };

const PROGRESS_INTERVAL = 200;

export async function importSvix({ client, flags }: CommandContext<SvixImportFlags>): Promise<void> {
  const source = { url: serverUrl(flags.from), token: tokenOf(flags.token) };
  const { role } = await client.keys.current();
  if (role !== 'admin') throw new CommandError(`An import needs an admin's key, and this key's role is ${role}.`);

  const signal = abortOnInterrupt();
  const progress = new Progress('event types, applications and endpoints done');
  const reasons = new Set<string>();
  const onWait = (reason: string): void => {
    if (reasons.has(reason)) return;
    reasons.add(reason);
    progress.clear();
    printNote(`${reason}. Waiting, and trying again.`);
  };
  const report = new Report();
  if (flags.headerPrefix === undefined) report.note(HEADER_PREFIX_UNKNOWN);
  for (const note of NEVER_GIVEN) report.note(note);

  const run = new ImportRun(new SvixClient({ ...source, signal, onWait }), client, flags, report);
  const timer = setInterval(() => progress.update(report.total(), undefined), PROGRESS_INTERVAL);
  try {
    await importEventTypes(run);
    await importApplications(run);
  } catch (error) {
    if (!signal.aborted) throw error;
    throw new CommandError('Interrupted. What is imported stays, and another run does the rest.');
  } finally {
    clearInterval(timer);
    progress.clear();
    // Also after a failure, since what is imported may need a person's attention.
    if (report.total() > 0) await report.print(flags);
  }
  const failures = report.total(['failed']);
  if (failures > 0) throw new CommandError(`${pluralize(failures, 'item')} failed. The list says why.`);
  if (report.total() === 0)
    throw new CommandError('Svix has nothing to import. Check which environment the token is for.');
}

function serverUrl(given = ''): string {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new CommandError(
      "--from or SVIX_SERVER_URL must be Svix's http or https URL without credentials, such as http://127.0.0.1:8071.",
    );
  }
  return url.origin + url.pathname.replace(/(\/api\/v1)?\/?$/, '');
}

function tokenOf(given = ''): string {
  const token = given.trim();
  if (token === '') throw new CommandError("Give Svix's token in SVIX_AUTH_TOKEN, or with --token.");
  if (!/^[!-~]+$/.test(token)) throw new CommandError('Svix\'s token must be one word, without "Bearer".');
  return token;
}
