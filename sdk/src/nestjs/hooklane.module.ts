import { type DynamicModule, type FactoryProvider, Logger, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Hooklane } from '../client.js';
import { MultiTenantHooklane } from '../multi-tenant-client.js';
import type { HooklaneOptions } from '../options.js';
import type { ServerClient } from '../server-client.js';
import type { AsyncOptions } from './async-options.js';

type ClientClass = new (options: HooklaneOptions) => ServerClient;

export interface ClientChoice {
  /**
   * The one class to provide: `Hooklane`, `MultiTenantHooklane`, or a class of yours that extends one of them with your
   * event map. Unless it is given, both `Hooklane` and `MultiTenantHooklane` are provided.
   */
  client?: ClientClass | undefined;
}

const OPTIONS = Symbol('Hooklane options');

/** Provides a client to every module, under its class, and flushes its publishers when the application shuts down. */
@Module({})
export class HooklaneModule {
  static forRoot({ client, ...options }: HooklaneOptions & ClientChoice): DynamicModule {
    return this.forRootAsync({ client, useFactory: () => options });
  }

  static forRootAsync({
    client,
    imports,
    inject,
    useFactory,
  }: AsyncOptions<HooklaneOptions> & ClientChoice): DynamicModule {
    const clients = client
      ? [clientProvider(client, (options) => new client(options))]
      : [
          clientProvider(Hooklane, (options) => new Hooklane(options)),
          clientProvider(MultiTenantHooklane, ({ tenant, ...options }) => new MultiTenantHooklane(options)),
        ];
    const classes = clients.map(({ provide }) => provide);
    return {
      module: HooklaneModule,
      // Nest also shuts global modules down last, so what other modules publish as they stop is flushed too.
      global: true,
      imports,
      providers: [
        { provide: OPTIONS, inject, useFactory },
        ...clients,
        { provide: ShutdownFlush, inject: classes, useFactory: (...all: ServerClient[]) => new ShutdownFlush(all) },
      ],
      exports: classes,
    };
  }
}

function clientProvider(provide: ClientClass, useFactory: (options: HooklaneOptions) => ServerClient): FactoryProvider {
  return { provide, inject: [OPTIONS], useFactory };
}

class ShutdownFlush implements OnApplicationShutdown {
  constructor(private readonly clients: Partial<ServerClient>[]) {}

  // This hook runs after the HTTP server has answered its last request. An error is logged and not thrown, since
  // before Nest 12 it would keep the remaining hooks from running.
  async onApplicationShutdown(): Promise<void> {
    const log = (error: Error): void => new Logger(HooklaneModule.name).error(error.message, error.stack);
    // A test may have put a mock with no `flush` in a client's place.
    await Promise.all(this.clients.map(async (client) => client.flush?.()).map((flushed) => flushed.catch(log)));
  }
}
