import { type DynamicModule, Inject, Module, type OnModuleInit } from '@nestjs/common';
import { type AbstractHttpAdapter, HttpAdapterHost } from '@nestjs/core';
import type { AsyncOptions } from './async-options.js';
import { RECEIVER_OPTIONS, type ReceiverOptions } from './webhook.guard.js';

interface Fastify {
  hasContentTypeParser(type: string): boolean;
  addContentTypeParser(
    type: string,
    parse: (request: unknown, body: unknown, done: (error: null) => void) => void,
  ): void;
}

const JSON_LINES = 'application/jsonl';

/** Gives `WebhookGuard` its secrets, in every module. A receiver needs no client, and so no API key. */
@Module({})
export class HooklaneReceiverModule implements OnModuleInit {
  constructor(@Inject(HttpAdapterHost) private readonly host: HttpAdapterHost) {}

  static forRoot(options: ReceiverOptions): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports, inject, useFactory }: AsyncOptions<ReceiverOptions>): DynamicModule {
    return {
      module: HooklaneReceiverModule,
      global: true,
      imports,
      providers: [{ provide: RECEIVER_OPTIONS, inject, useFactory }],
      exports: [RECEIVER_OPTIONS],
    };
  }

  /** Fastify answers 415 to a type that has no parser, before any guard runs. This leaves the body unread, as Express does. */
  onModuleInit(): void {
    // An application context has no HTTP server.
    const adapter = this.host.httpAdapter as AbstractHttpAdapter | undefined;
    if (adapter?.getType() !== 'fastify') return;
    const fastify = adapter.getInstance<Fastify>();
    if (fastify.hasContentTypeParser(JSON_LINES)) return;
    fastify.addContentTypeParser(JSON_LINES, (_request, _body, done) => done(null));
  }
}
