// Runs the example with all that it needs: PostgreSQL, Hooklane and a mail server. Nothing is kept when it stops.
/* global AbortController */
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { startEmbeddedPostgres } from '../../dist/src/infrastructure/embedded-postgres/embedded-postgres.js';
import { compile } from '../../scripts/compile.js';

const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const given = process.env;
// Two host names, so that the portal is framed across sites, as it would be in production.
const appUrl = `http://localhost:${given.PORT ?? 3000}`;
const adminKey = randomBytes(24).toString('hex');

const cleanUps = [];
const stopping = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stopping.abort());

try {
  await build();
  const dataDir = await mkdtemp(path.join(tmpdir(), 'hooklane-example-'));
  cleanUps.push(() => rm(dataDir, { recursive: true, force: true }));
  const databaseUrl = given.DATABASE_URL ?? (await startPostgres(dataDir));

  const hooklaneUrl = await startProcess([here('../../dist/src/main.js'), 'serve', '--local'], {
    HOOKLANE_PORT: given.HOOKLANE_PORT,
    HOOKLANE_DATA_DIR: dataDir,
    HOOKLANE_DATABASE_URL: databaseUrl,
    HOOKLANE_ADMIN_KEY: adminKey,
    HOOKLANE_ENCRYPTION_KEY: randomBytes(32).toString('base64'),
    HOOKLANE_FRAME_ANCESTORS: appUrl,
    HOOKLANE_SMTP_URL: given.HOOKLANE_SMTP_URL ?? (await startMailServer()),
    HOOKLANE_MAIL_FROM: 'webhooks@example.com',
  });
  const { setUpHooklane } = await import('./dist/src/webhooks/set-up-hooklane.js');
  const appKey = await setUpHooklane({ hooklaneUrl, adminKey, appUrl });
  await startProcess([here('dist/src/main.js')], {
    APP_URL: appUrl,
    DATABASE_URL: databaseUrl,
    HOOKLANE_URL: hooklaneUrl,
    HOOKLANE_APP_KEY: appKey,
  });

  console.log(`Sign up at ${appUrl}`);
  console.log(`The operator's view: ${hooklaneUrl}/#token=${adminKey}`);
  if (!stopping.signal.aborted) await once(stopping.signal, 'abort');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}

/** Compiles the application, and gives it this checkout's SDK, where your own would install the package. */
async function build() {
  await compile(here('.'), ['src']);
  const sdk = here('dist/node_modules/@hooklane/sdk');
  await cp(here('../../dist/sdk/src'), path.join(sdk, 'dist/esm'), { recursive: true });
  await cp(here('../../sdk/package.json'), path.join(sdk, 'package.json'));
}

async function startPostgres(dataDir) {
  const { url, stop } = await startEmbeddedPostgres(dataDir);
  cleanUps.push(stop);
  return url;
}

/** Prints each email, and sends none on. */
async function startMailServer() {
  const [{ SMTPServer }, { simpleParser }] = await Promise.all([import('smtp-server'), import('mailparser')]);
  const print = ({ to, subject, text }) => console.log(`\nEmail to ${to?.text}: ${subject}\n\n${text}`);
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    onData: (stream, _session, done) => void simpleParser(stream).then(print).then(done, done),
  });
  await once(smtp.listen(0, '127.0.0.1'), 'listening');
  cleanUps.push(() => new Promise((resolve) => smtp.close(resolve)));
  return `smtp://127.0.0.1:${smtp.server.address().port}`;
}

/** Resolves with the address that the process listens on. It gets no Hooklane setting but those in `env`. */
async function startProcess(args, env) {
  const inherited = Object.fromEntries(Object.entries(given).filter(([name]) => !name.startsWith('HOOKLANE_')));
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], env: { ...inherited, ...env } });
  const exited = once(child, 'exit').then(([code]) => {
    if (code) process.exitCode = 1;
    stopping.abort();
  });
  cleanUps.push(() => (child.kill(), exited));
  for await (const line of createInterface(child.stdout)) {
    const address = /listening on (\S+)/.exec(line)?.[1];
    if (!address) continue;
    child.stdout.resume();
    return address;
  }
  throw new Error(`${args[0]} did not start.`);
}
