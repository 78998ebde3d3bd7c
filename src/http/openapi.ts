import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import type { FastifyInstance } from 'fastify';

/** Serves the document, which is built when it is first asked for so that start-up does not wait for it. */
export function serveOpenApi(app: INestApplication): void {
  let document: OpenAPIObject | undefined;
  const fastify = app.getHttpAdapter().getInstance() as FastifyInstance;
  const base = new DocumentBuilder().setTitle('Hooklane').setVersion('1').addBearerAuth().build();
  fastify.get('/openapi.json', () => (document ??= SwaggerModule.createDocument(app, base)));
}
