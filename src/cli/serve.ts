import 'reflect-metadata';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule, type AppContext } from '../app.module.js';
import { readSettings, type Settings, unknownSettings } from '../infrastructure/config/settings.js';
import { Clock } from '../infrastructure/database/clock.service.js';
import { ConnectionSource } from '../infrastructure/database/connection-source.js';
import { startEmbeddedPostgres } from '../infrastructure/embedded-postgres/embedded-postgres.js';
import { errorCode } from '../infrastructure/database/errors.js';
import { migrate } from '../infrastructure/database/migrate.js';
import { Egress } from '../infrastructure/egress/egress.js';
import { createAdapter, finishRequests } from '../infrastructure/http/fastify.js';
import { serveOpenApi } from '../infrastructure/http/openapi.js';
import { PublicUrl } from '../infrastructure/http/public-url.js';
import { Log } from '../infrastructure/observability/log.js';
import { Shutdown } from '../infrastructure/observability/shutdown.js';
import { messageOf } from '../core/problems/message-of.js';
import { StartUpError } from '../core/problems/start-up-error.js';
import { migrateQueue } from '../infrastructure/queue/postgres-backend.js';
import { Sandbox } from '../infrastructure/sandbox/sandbox.js';
import { saveAddress } from './local-server.js';
import { welcomeText } from './welcome.js';

// On a machine with memory to spare, V8 lets a busy heap grow to four times what is live before it collects.
const HEAP_GROWTH = '--heap-growing-percent=75';

/** Runs the server until a signal stops it, and then ends the process. */
export async function serve(local: boolean): Promise<never> {
  setFlagsFromString(HEAP_GROWTH);
  const settings = readSettings(process.env, { local });
  const log = new Log(settings.logLevel);
  const shutdown = new Shutdown();
  for (const warning of unknownSettings(process.env)) log.warn(warning);
  // npm passes on a Ctrl-C that the terminal has already sent, so a second signal does not mean "hurry".
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => shutdown.begin());

  const { url, stop } =
    settings.databaseUrl === undefined ? await startEmbeddedPostgres(settings.dataDir) : { url: settings.databaseUrl };
  try {
    const database = new ConnectionSource(url, { log });
    // The wait for another process's migration has no limit. One's own is a transaction, and so safe to abandon.
    if (!shutdown.begun) await Promise.race([migrateAll(database, settings, log), once(shutdown.signal, 'abort')]);
    if (!shutdown.begun) {
      await run({
        settings,
        log,
        shutdown,
        database,
        publicUrl: new PublicUrl(settings),
        egress: new Egress(settings),
        sandbox: new Sandbox(),
      });
    }
  } finally {
    log.flush();
    await stop?.();
  }
  // A client of a store that is away would keep trying to reconnect.
  process.exit(0);
}

async function migrateAll(database: ConnectionSource, { redisUrl }: Settings, log: Log): Promise<void> {
  for (const name of await migrate(database, log)) log.debug('Migrated', { name });
  if (redisUrl === undefined) await migrateQueue(database);
}

async function run(context: AppContext): Promise<void> {
  const { settings, log, shutdown, publicUrl, egress, sandbox } = context;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const options: NestApplicationOptions = { logger: log.forNest(), bodyParser: false, abortOnError: false };
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.forRoot(context),
    createAdapter(settings, shutdown),
    options,
  );
  egress.useClock(app.get(Clock));
  serveOpenApi(app);
  await app.init();
  try {
    publicUrl.listensOn(await listen(app, settings));
    saveServerAddress(context);
    if (settings.local) process.stdout.write(await welcomeText(settings, publicUrl));
    else log.info('Listening', { url: publicUrl.local, role: settings.role });
    if (!shutdown.begun) await once(shutdown.signal, 'abort');
    log.info('Shutting down');
  } finally {
    shutdown.begin();
    await finishRequests(app.getHttpServer());
    await app.close();
    await Promise.all([egress.close(), sandbox.close()]);
  }
}

/** Lets the client commands find this server, but makes no data directory for that alone. */
function saveServerAddress({ settings, publicUrl, log }: AppContext): void {
  const usesDataDir = settings.databaseUrl === undefined || settings.adminKey === undefined;
  if (!usesDataDir || settings.role === 'worker') return;
  try {
    process.once('exit', saveAddress(settings.dataDir, publicUrl.local));
  } catch (error) {
    log.warn(`Commands will need HOOKLANE_URL, because the address could not be saved: ${messageOf(error)}`);
  }
}

async function listen(app: NestFastifyApplication, { host, port }: Settings): Promise<number> {
  try {
    // Nest's own listen would log the failure as well.
    await app.getHttpAdapter().getInstance().listen({ port, host });
    return (app.getHttpServer().address() as AddressInfo).port;
  } catch (error) {
    throw new StartUpError(
      errorCode(error) === 'EADDRINUSE'
        ? `Port ${port} on ${host} is taken. Stop what listens there, or set HOOKLANE_PORT.`
        : `Cannot listen on ${host}, port ${port}: ${messageOf(error)}. Check HOOKLANE_HOST and HOOKLANE_PORT.`,
    );
  }
}
