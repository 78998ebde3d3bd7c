import type { INestApplication } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import type { FastifyInstance } from 'fastify';
import { buildDocument } from './openapi/document.js';
import { portableDocument } from './openapi/portable-document.js';
import { serveReferencePage } from './openapi/reference-page.js';

/** Serves the document, which is built when it is first asked for so that start-up does not wait for it. */
export function serveOpenApi(app: INestApplication): void {
  let document: OpenAPIObject | undefined;
  const fastify = app.getHttpAdapter().getInstance() as FastifyInstance;
  fastify.get('/openapi.json', () => (document ??= portableDocument(buildDocument(app))));
  serveReferencePage(fastify);
}
