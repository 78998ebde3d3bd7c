import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule } from './app.module.js';
import { config } from './config.js';
import { protect } from './web/protect.js';

const adapter = new FastifyAdapter();
adapter.getInstance().addHook('onRequest', protect);

const app = await NestFactory.create<NestFastifyApplication>(AppModule, adapter);
await app.enableShutdownHooks().listen(config.PORT, '127.0.0.1');
console.log(`Acme Invoices is listening on ${config.APP_URL}`);
