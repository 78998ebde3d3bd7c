import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { FastifyInstance, FastifyReply } from 'fastify';

// Swagger UI sets inline styles and embeds its icons. Nothing may come from, or go to, another host.
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; connect-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const START = `SwaggerUIBundle({
  url: new URL('../openapi.json', document.currentScript.src).href,
  dom_id: '#reference',
  deepLinking: true,
  validatorUrl: null,
});
`;

const SCRIPT = 'text/javascript; charset=utf-8';
const PACKAGED = {
  'swagger-ui-bundle.js': SCRIPT,
  'swagger-ui.css': 'text/css; charset=utf-8',
};

/** Serves the document's browser at /docs. A file is read when it is asked for. */
export function serveReferencePage(fastify: FastifyInstance): void {
  fastify.get('/docs', (request, reply) => {
    // Links are relative, so that they hold behind a proxy that adds a path.
    const folder = request.url.split('?')[0]?.endsWith('/') ? '.' : 'docs';
    return send(reply.header('content-security-policy', POLICY), 'text/html; charset=utf-8', page(folder));
  });
  fastify.get('/docs/start.js', (_request, reply) => send(reply, SCRIPT, START));
  for (const [name, type] of Object.entries(PACKAGED)) {
    fastify.get(`/docs/${name}`, async (_request, reply) => {
      const bytes = await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`));
      return send(reply.header('cache-control', 'public, max-age=3600'), type, bytes);
    });
  }
}

function send(reply: FastifyReply, type: string, body: string | Buffer): FastifyReply {
  return reply.type(type).header('x-content-type-options', 'nosniff').send(body);
}

function page(folder: string): string {
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Hooklane API</title>
    <link rel="icon" href="data:," />
    <link rel="stylesheet" href="${folder}/swagger-ui.css" />
  </head>
  <body>
    <main id="reference"></main>
    <script src="${folder}/swagger-ui-bundle.js"></script>
    <script src="${folder}/start.js"></script>
  </body>
</html>
`;
}
