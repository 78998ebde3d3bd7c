import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import type { NestApplicationOptions } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule } from '../../app.module.js';
import type { Settings } from '../../infrastructure/config/settings.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { ConnectionSource } from '../../infrastructure/database/connection-source.js';
import { migrate } from '../../infrastructure/database/migrate.js';
import { Egress } from '../../infrastructure/egress/egress.js';
import { createAdapter, finishRequests } from '../../infrastructure/http/fastify.js';
import { serveOpenApi } from '../../infrastructure/http/openapi.js';
import { PublicUrl } from '../../infrastructure/http/public-url.js';
import { Metrics } from '../../infrastructure/observability/metrics.service.js';
import { migrateQueue } from '../../infrastructure/queue/postgres-backend.js';
import { Sandbox } from '../../infrastructure/sandbox/sandbox.js';
import { cannotListen, type Launch } from './launch.js';

// On a machine with memory to spare, V8 lets a busy heap grow to four times what is live before it collects.
const HEAP_GROWTH = '--heap-growing-percent=75';
// What waits for a commit survives one collection. V8 would take that for a long life, and make its like in the old heap.
const START_YOUNG = '--no-allocation-site-pretenuring';

/** Runs the application in this process, until the shutdown. */
export async function run(launch: Launch): Promise<void> {
  setFlagsFromString(HEAP_GROWTH);
  setFlagsFromString(START_YOUNG);
  const { log, shutdown, databaseUrl } = launch;
  const database = new ConnectionSource(databaseUrl, { log });
  // The wait for another process's migration has no limit. One's own is a transaction, and so safe to abandon.
  if (!shutdown.begun) await Promise.race([migrateAll(database, launch), shutdown.whenBegun()]);
  if (!shutdown.begun) await serveRequests(database, launch);
}

async function migrateAll(database: ConnectionSource, { settings, log }: Launch): Promise<void> {
  for (const name of await migrate(database, log)) log.debug('Migrated', { name });
  if (settings.redisUrl === undefined) await migrateQueue(database);
}

async function serveRequests(database: ConnectionSource, launch: Launch): Promise<void> {
  const { settings, log, shutdown, onListening, combineMetrics } = launch;
  const [publicUrl, egress, sandbox] = [new PublicUrl(settings), new Egress(settings), new Sandbox()];
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Nest declares its options as a class
  const options: NestApplicationOptions = { logger: log.forNest(), bodyParser: false, abortOnError: false };
  const app = await NestFactory.create<NestFastifyApplication>(
    AppModule.forRoot({ settings, log, shutdown, database, publicUrl, egress, sandbox }),
    createAdapter(settings, shutdown),
    options,
  );
  egress.useClock(app.get(Clock));
  if (combineMetrics) app.get(Metrics).combineWith(combineMetrics);
  serveOpenApi(app);
  await app.init();
  try {
    const port = await listen(app, settings);
    publicUrl.listensOn(port);
    await onListening(port);
    await shutdown.whenBegun();
    log.info('Shutting down');
  } finally {
    shutdown.begin();
    await finishRequests(app.getHttpServer());
    await app.close();
    await Promise.all([egress.close(), sandbox.close()]);
  }
}

async function listen(app: NestFastifyApplication, settings: Settings): Promise<number> {
  try {
    // Nest's own listen would log the failure as well.
    await app.getHttpAdapter().getInstance().listen({ port: settings.port, host: settings.host });
    return (app.getHttpServer().address() as AddressInfo).port;
  } catch (error) {
    throw cannotListen(settings, error);
  }
}
