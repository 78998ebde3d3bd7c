import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { AppModule } from '../../dist/src/app.module.js';
import { buildDocument } from '../../dist/src/infrastructure/http/openapi/document.js';
import { portableDocument } from '../../dist/src/infrastructure/http/openapi/portable-document.js';

// A preview makes no provider, so it needs no database and nothing of the AppContext but the role.
const app = await NestFactory.create(AppModule.forRoot({ settings: { role: 'api' } }), new FastifyAdapter(), {
  preview: true,
  logger: ['error'],
  abortOnError: false,
});
const text = JSON.stringify(buildDocument(app));

/** As the routes declare it. TypeScript needs no names for the parts of a schema, so the SDK is made from this one. */
export function declaredDocument() {
  return text;
}

export default function openApiDocument() {
  return JSON.stringify(portableDocument(JSON.parse(text)));
}
