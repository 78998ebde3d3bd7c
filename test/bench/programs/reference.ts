// What the two references share: Hooklane's publish route and envelope, and Standard Webhooks signatures.
import { createHmac, randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import { Agent } from 'undici';
import { answerCalls } from './calls.js';

export interface ReferenceSettings {
  key: string;
  tenants: number;
  receiverUrl: string;
  databaseUrl?: string;
  redisPort?: number;
}

export interface Message {
  id: string;
  type: string;
  body: string;
}

export const settings: ReferenceSettings = JSON.parse(process.argv[2]);

// Twice the publishers' connections, so that sending keeps up with accepting.
const agent = new Agent({ connections: 128 });

export async function acceptEvents(accept: (tenant: string, message: Message) => Promise<void>) {
  const app = Fastify();
  app.post<{ Params: { tenant: string }; Body: { type: string; data: unknown } }>(
    '/v1/tenants/:tenant/events',
    async ({ headers, params, body: { type, data } }, reply) => {
      if (headers.authorization !== `Bearer ${settings.key}`) return reply.code(401).send({});
      const [id, timestamp] = [randomUUID(), new Date().toISOString()];
      await accept(params.tenant, { id, type, body: JSON.stringify({ id, type, timestamp, data }) });
      return reply.code(202).send({ id, type, timestamp });
    },
  );
  answerCalls({ url: await app.listen({ host: '127.0.0.1', port: 0 }) });
}

export function endpointOf({ url, secret }: { url: string; secret: string }) {
  const { origin, pathname: path } = new URL(url);
  return { origin, path, key: Buffer.from(secret.slice('whsec_'.length), 'base64') };
}

export type Endpoint = ReturnType<typeof endpointOf>;

export async function send({ origin, path, key }: Endpoint, { id, body }: Message) {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
  const headers = {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': timestamp,
    'webhook-signature': `v1,${signature}`,
  };
  const response = await agent.request({ origin, path, method: 'POST', headers, body });
  return { status: response.statusCode, text: await response.body.text() };
}
