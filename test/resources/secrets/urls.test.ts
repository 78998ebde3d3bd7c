import { succeed, type TenantApi } from '../../support/api.js';
import type { Receiver } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { actingAs } from '../subscriptions/calls.js';

// Every secret of this file starts alike, so that one search finds any of them.
const MARK = 'kQzXwLmN';
const PATH = `/services/${MARK}pRtVbGhJcDfSaYuE?sig=${MARK}inQuery`;
const OTHER_PATH = `/services/${MARK}0therT0kenAbCdEf?sig=${MARK}inQuery`;
const MASKED = '/services/***?sig=***';
const EARLIER_WORKER = `INSERT INTO hooklane.workers (id, expires_at) VALUES ('wrk_earlier', now() + interval '1h')`;

let server: Server;
let tenant: TenantApi;
let receiver: Receiver;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_LOG_LEVEL: 'trace' });
});

beforeEach(async () => {
  tenant = await server.tenant();
  receiver = await startReceiver(({ url }, response) => response.writeHead(410, { location: url }).end(`No ${url}`));
});

async function tablesWithSecrets() {
  const searches = await server.sql(
    `SELECT format('SELECT %L AS name FROM hooklane.%I AS stored WHERE stored::text LIKE $1', relname, relname) AS query
     FROM pg_class WHERE relnamespace = 'hooklane'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition`,
  );
  const found = await server.sql(searches.map(({ query }) => query).join(' UNION '), [`%${MARK}%`]);
  return found.map(({ name }) => name).sort();
}

/** Fails a new subscription, which leaves its URL in an attempt, a notice, the audit log and events. */
async function failedSubscription(settings: object = {}) {
  await tenant.subscribe({ url: receiver.url, eventTypes: ['hooklane.*'], status: 'paused' });
  const subscription = await tenant.subscribe({ url: receiver.url + PATH, ...settings });
  await tenant.publish();
  const announced = `SELECT FROM hooklane.events WHERE tenant_id = $1 AND type = 'hooklane.subscription.failed'`;
  await waitFor(async () => (await server.sql(announced, [tenant.id])).length > 0);
  return subscription;
}

// First, because a worker of the earlier release can join only while no URL is sealed.
test('what the earlier release stored stays readable for its workers, and is hidden once they are gone', async () => {
  await server.sql(EARLIER_WORKER);
  const subscription = await failedSubscription({ metadata: { url: 'https://example.com/o4kz9q' } });
  const moved = await tenant.subscribe({ url: receiver.url + OTHER_PATH, status: 'paused' });
  await succeed(moved.post('/test', {}));
  await succeed(moved.patch('', { url: receiver.url }));
  await waitFor(async () => (await server.sql('SELECT FROM hooklane.outbox')).length === 0);
  expect(await tablesWithSecrets()).toEqual(['subscriptions']);

  // As that release wrote them, with more attempts than one step takes, and listed as the migration lists them.
  const unmask = (column: string) => `replace(${column}::text, '/services/***', '${PATH.split('?')[0]}')`;
  await server.sql(`
    UPDATE hooklane.audit_entries SET changes = ${unmask('changes')};
    UPDATE hooklane.notices SET details = ${unmask('details')}::jsonb;
    UPDATE hooklane.events SET data = ${unmask('data')};
    INSERT INTO hooklane.outbox (operational, tenant_id, event, refused_because)
    SELECT true, tenant_id, format('{"type":"%s","data":%s}', type, data), 'a test' FROM hooklane.events
    WHERE type LIKE 'hooklane.%';
    UPDATE hooklane.attempts SET request = ${unmask('request')},
      response = replace(response, '/services/[hidden]', '${PATH.split('?')[0]}');
    UPDATE hooklane.attempts SET response = replace(response, 'sig=[hidden]', 'sig=${MARK}inQuery') WHERE NOT test;
    INSERT INTO hooklane.attempts
    SELECT (jsonb_populate_record(attempts, jsonb_build_object('id', id || copy))).*
    FROM hooklane.attempts, generate_series(1, 450) AS copy;
    INSERT INTO hooklane.url_copies (place) VALUES ('audit_entries'), ('notices'), ('outbox'), ('events')`);
  const everywhere = ['attempts', 'audit_entries', 'events', 'notices', 'outbox', 'subscriptions'];
  expect(await tablesWithSecrets()).toEqual(everywhere);

  await server.sql(`DELETE FROM hooklane.workers WHERE id = 'wrk_earlier'`);
  await waitFor(async () => (await server.sql('SELECT FROM hooklane.url_copies')).length === 0);
  expect(await tablesWithSecrets()).toEqual([]);
  const created = (await succeed(tenant.get('/audit'))).data.find(
    ({ resource }: any) => resource.id === subscription.id,
  );
  expect(created.changes).toMatchObject({
    url: { to: receiver.url + MASKED },
    metadata: { to: { url: 'https://example.com/o4kz9q' } },
  });
  expect(await server.sql(`SELECT details ->> 'url' AS url FROM hooklane.notices`)).toEqual([
    { url: receiver.url + MASKED },
  ]);
  await succeed(subscription.post('/test', {}));
  expect(receiver.requests.at(-1)!.url).toBe(PATH);
  await expect(server.sql(EARLIER_WORKER)).rejects.toThrow('too old to read encrypted URLs');
});

test('a credential in a URL reaches the endpoint and managers, and is nowhere else', async () => {
  const subscription = await failedSubscription();
  const viewer = await actingAs(server, tenant, 'viewer');
  const challenge = await tenant.post('/subscriptions', { url: receiver.url + PATH, challenge: true });

  expect(receiver.requests[0].url).toBe(PATH);
  expect((await succeed(subscription.get())).url).toBe(receiver.url + PATH);
  expect((await succeed(viewer.get(`/subscriptions/${subscription.id}`))).url).toBe(receiver.url + MASKED);
  expect(await subscription.attempts()).toMatchObject([
    { request: { url: receiver.url + MASKED }, response: { body: 'No /services/[hidden]?sig=[hidden]' } },
  ]);
  expect(challenge.body.detail).toContain('repeats a credential');
  expect(await tablesWithSecrets()).toEqual([]);
  expect(server.output).not.toContain(MARK);
});

test('a change of the token alone takes effect and is audited, and the masked URL changes nothing', async () => {
  const subscription = await tenant.subscribe({ url: receiver.url + PATH });
  await succeed(
    tenant.post('/subscriptions/test', { subscriptionId: subscription.id, url: receiver.url + OTHER_PATH }),
  );
  await succeed(subscription.patch('', { url: receiver.url + OTHER_PATH }));
  await succeed(subscription.patch('', { url: receiver.url + MASKED }));
  await tenant.publish();

  expect((await receiver.received(2)).map(({ url }) => url)).toEqual([OTHER_PATH, OTHER_PATH]);
  const entries = (await succeed(tenant.get('/audit'))).data.slice(0, 2);
  expect(entries.map(({ action, changes }: any) => [action, changes])).toEqual(
    ['updated', 'tested'].map((done) => [`subscription.${done}`, { urlPath: { from: '[hidden]', to: '[hidden]' } }]),
  );
});

test('a URL that the earlier release writes over a sealed one wins, and is sealed in turn', async () => {
  const subscription = await tenant.subscribe({ url: receiver.url + PATH });
  await server.sql(`UPDATE hooklane.subscriptions SET settings = jsonb_set(settings, '{url}', $2) WHERE id = $1`, [
    subscription.id,
    JSON.stringify(receiver.url + OTHER_PATH),
  ]);
  expect((await succeed(subscription.get())).url).toBe(receiver.url + OTHER_PATH);
  await waitFor(async () => (await tablesWithSecrets()).length === 0);
  expect((await succeed(subscription.get())).url).toBe(receiver.url + OTHER_PATH);
});
