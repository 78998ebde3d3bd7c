import fs from 'node:fs';
import { operationsOf } from '../openapi/schemas.js';
import { succeed } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver } from '../support/use-server.js';

/** Saves the document that the server gives, and returns the ids of its operations. */
export async function saveDocument(server: Server, file: string): Promise<string[]> {
  const document = await succeed(server.get('/openapi.json'));
  fs.writeFileSync(file, JSON.stringify(document));
  return operationsOf(document).map(({ operationId }) => operationId);
}

/**
 * Runs a program that uses a generated client to create a subscription, rename it, publish one event and then a batch,
 * list them, and send a subscription that is refused. It prints what it read as JSON.
 */
export async function checkGeneratedClient(server: Server, run: (env: Record<string, string>) => Promise<string>) {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const printed = JSON.parse(
    await run({ SERVER_URL: server.url, API_KEY: ADMIN_KEY, TENANT: tenant.id, RECEIVER_URL: receiver.url }),
  );

  const { data: subscriptions } = await succeed(tenant.get('/subscriptions'));
  expect(subscriptions).toMatchObject([
    {
      name: 'Renamed',
      description: 'Invoices',
      eventTypes: ['invoice.*'],
      filter: 'data.total > 0',
      format: 'stripe',
      auth: { type: 'bearer' },
      successCodes: ['2xx', 302],
      retry: { schedule: ['1s', '5s'] },
      rateLimit: { requests: 100, per: '1m' },
    },
  ]);
  const requests = await receiver.received(2);
  expect(requests.map(({ body }) => /"total":(\d+)/.exec(body)?.[1]).sort()).toEqual(['1', '2']);
  for (const { headers } of requests) {
    expect(headers).toMatchObject({ authorization: 'Bearer receiver-token', 'stripe-signature': expect.any(String) });
  }
  expect(printed).toEqual({
    subscriptions: ['Renamed'],
    events: ['invoice.sent', 'invoice.paid'],
    formats: (await succeed(server.get('/v1/formats'))).data.map(({ name }: any) => name),
    refusal: 'validation_failed',
  });
}
