import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { pipeline } from 'node:stream';
import { Webhook } from 'standardwebhooks';
import { hooklane } from '../cli/maintenance/command.js';
import { emptyDatabase } from '../cli/maintenance/places.js';
import { SubscriptionApi, succeed, TenantApi } from '../support/api.js';
import type { Received, Receiver } from '../support/receiver.js';
import type { Server } from '../support/server.js';
import { atEnd, startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { setClock } from './clock.js';
import { readFixtures } from './fixtures.js';
import { schemaMadeBy } from './schema.js';

const fixtures = readFixtures();

test.each(fixtures)(
  'the migrations of version $version still make the same schema; a change is a new migration',
  async ({ migrations, schema }) => {
    const { HOOKLANE_DATABASE_URL: url } = await emptyDatabase();
    expect(await schemaMadeBy(migrations, url)).toEqual(schema);
  },
);

/** The stored URLs name a port that is long gone. This proxy leads them all to the receiver, so no row is edited. */
async function startProxyTo(receiver: Receiver) {
  const proxy = createServer().on('connect', (_request, socket) => {
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    pipeline(socket, connect(receiver.port, '127.0.0.1'), socket, () => {});
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  atEnd(() => once(proxy.close(), 'close'));
  return `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

describe.each(fixtures)('on data of version $version', (fixture) => {
  let server: Server;
  let receiver: Receiver;

  beforeAll(async () => {
    const database = await emptyDatabase();
    await hooklane(['restore', fixture.backup], database);
    await setClock(database.HOOKLANE_DATABASE_URL, fixture.stoppedAt);
    receiver = await startReceiver();
    server = await startServer({ ...database, HOOKLANE_PROXY_URL: await startProxyTo(receiver) });
    await server.advance(2 * 3_600_000);
  }, 120_000);

  /** A stored subscription, reached with the stored API key. */
  function stored(name: string) {
    const { id, secrets, eventIds } = fixture.subscriptions[name];
    const api = new SubscriptionApi(new TenantApi(server.as(fixture.apiKey), 'acme'), { id });
    const delivered = async () => {
      const deliveries = await api.deliveries('succeeded', eventIds.length);
      expect(deliveries.map(({ eventId }) => eventId)).toEqual(eventIds);
      const requests = receiver.requests.filter(({ url }) => url === `/${name}`);
      for (const request of requests) {
        expect(request.body).toContain(fixture.data);
        if (name !== 'custom') expectSignatures(request, secrets);
      }
      return requests;
    };
    return { api, secrets, eventIds, delivered };
  }

  // Not by verify, which would refuse the fixture's clock.
  function expectSignatures({ headers, body }: Received, secrets: string[]) {
    const signedAt = new Date(Number(headers['webhook-timestamp']) * 1000);
    const signatures = secrets.map((secret) => new Webhook(secret).sign(headers['webhook-id'], signedAt, body));
    expect(headers['webhook-signature'].split(' ').sort()).toEqual(signatures.sort());
  }

  const idsOf = (requests: Received[]) => requests.map(({ headers }) => headers['webhook-id']);
  const membersOf = (requests: Received[]) => requests.map(({ json }) => json.events.map(({ id }: any) => id));

  for (const [route, answer] of Object.entries<object>(fixture.answers ?? {})) {
    test(`${route} says all that it did`, async () => {
      expect(await succeed(server.get(route))).toMatchObject(answer);
    });
  }

  test('a scheduled delivery goes out in its custom format', async () => {
    const { delivered, secrets } = stored('custom');
    const [{ headers, body }] = await delivered();
    expect(headers['x-signature']).toBe(createHmac('sha256', secrets[0]).update(body).digest('hex'));
  });

  test('a retry goes on counting, and is signed with both the rotated secret and the new one', async () => {
    const { api, delivered, eventIds, secrets } = stored('retrying');
    expect(secrets).toHaveLength(2);
    expect(idsOf(await delivered())).toEqual(eventIds);
    expect(await api.attempts(2)).toMatchObject([
      { number: 1, statusCode: 500 },
      { number: 2, statusCode: 200 },
    ]);
  });

  test('a batch that was formed keeps its id and members', async () => {
    const { delivered, eventIds } = stored('batched');
    const requests = await delivered();
    expect(idsOf(requests)).toEqual([fixture.batchId]);
    expect(membersOf(requests)).toEqual([eventIds]);
  });

  test('events that were waiting for a batch form one', async () => {
    const { delivered, eventIds } = stored('gathering');
    expect(membersOf(await delivered())).toEqual([eventIds]);
  });

  test('a paused subscription resumes in order, with its credentials', async () => {
    const { api, delivered, eventIds } = stored('paused');
    expect(await succeed(api.get())).toMatchObject({ status: 'paused' });
    await succeed(api.post('/resume'));
    const requests = await delivered();
    expect(idsOf(requests)).toEqual(eventIds);
    expect(requests[0].headers.authorization).toBe('Bearer sealed-token');
  });

  test('its URLs and their copies are searched for credentials', async () => {
    const left = 'SELECT FROM hooklane.url_copies UNION ALL SELECT FROM hooklane.subscriptions WHERE NOT url_checked';
    await waitFor(async () => (await server.sql(left)).length === 0);
  });

  test('a failed delivery is retried', async () => {
    const { api, delivered, eventIds } = stored('exhausted');
    expect(await api.deliveries('failed')).toMatchObject([{ eventId: eventIds[0], attempts: 1 }]);
    await succeed(api.post(`/deliveries/${eventIds[0]}/retry`));
    expect(idsOf(await delivered())).toEqual(eventIds);
  });

  test('a failed subscription is reactivated, and gets its backlog and a replay', async () => {
    const { api, delivered, eventIds } = stored('gone');
    expect(await succeed(api.get())).toMatchObject({ status: 'failed', statusReason: 'gone' });
    await succeed(api.post('/reactivate'));
    const since = new Date(Date.parse(fixture.stoppedAt) - 3_600_000).toISOString();
    await succeed(api.post('/replays', { since, only: 'failed' }));
    expect(idsOf(await delivered()).sort()).toEqual(eventIds);
  });
});
