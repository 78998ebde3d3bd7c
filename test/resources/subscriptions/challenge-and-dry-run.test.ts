import type { ServerResponse } from 'node:http';
import { succeed, type TenantApi } from '../../support/api.js';
import type { Received } from '../../support/receiver.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { faultsOf } from './calls.js';

let server: Server;
let tenant: TenantApi;

beforeAll(async () => {
  server = await startServer();
});

beforeEach(async () => {
  tenant = await server.tenant();
});

describe('the challenge', () => {
  const challengeIn = ({ url }: Received) => new URLSearchParams(url.split('?')[1]).get('challenge');
  const answering =
    (body: (request: Received) => string | null, status = 200) =>
    (request: Received, response: ServerResponse) =>
      void response.writeHead(status).end(body(request));
  const echo = answering(challengeIn);

  test("is one GET with a random value, and the subscription's query, headers and auth", async () => {
    const receiver = await startReceiver(echo);
    const settings = {
      url: `${receiver.url}/in?a=%2f`,
      headers: { 'X-Key': 'k' },
      auth: { type: 'bearer', token: 't' },
    };
    await tenant.subscribe({ ...settings, challenge: true });
    await tenant.subscribe({ ...settings, format: 'nylas' });
    await tenant.subscribe({ ...settings, format: 'nylas', challenge: false });
    await tenant.subscribe(settings);

    const expected = {
      method: 'GET',
      url: expect.stringMatching(/^\/in\?a=%2f&challenge=[\w-]{36}$/),
      headers: { 'x-key': 'k', authorization: 'Bearer t' },
    };
    expect(receiver.requests).toMatchObject([expected, expected]);
    expect(receiver.requests[0].url).not.toBe(receiver.requests[1].url);
  });

  test.each([
    ['another status', answering(challengeIn, 201), /answered 201 with the body/],
    ['no body', 404, /answered 404 with an empty body/],
    ['a newline after it', answering((request) => `${challengeIn(request)}\n`), /the body "[\w-]{36}\\n"/],
    ['a long page', answering(() => 'x'.repeat(9000)), /a body that starts with "x{200}"/],
    [
      'an echo of the headers',
      answering(({ headers }) => JSON.stringify(headers)),
      /not shown, because it repeats a credential/,
    ],
  ])('fails on %s, says what came back, and stores nothing', async (_, answer, detail) => {
    const { url } = await startReceiver(answer);
    const { status, body } = await tenant.post('/subscriptions', {
      url,
      challenge: true,
      headers: { 'x-key': 'open-sesame' },
    });

    expect([status, body.code]).toEqual([400, 'challenge_failed']);
    expect(body.detail).toMatch(detail);
    expect(body.detail).not.toContain('open-sesame');
    expect((await tenant.get('/subscriptions')).body.data).toEqual([]);
  });

  test('fails when the endpoint hangs up', async () => {
    const { url } = await startReceiver((_, response) => void response.destroy());
    expect((await tenant.post('/subscriptions', { url, challenge: true })).body.detail).toContain(
      'connection was closed',
    );
  });

  test('is repeated for a new URL only, and a failure changes nothing', async () => {
    const receiver = await startReceiver(echo);
    const subscription = await tenant.subscribe({ url: receiver.url, challenge: true });
    await succeed(subscription.patch('', { url: receiver.url, name: 'a' }));
    await succeed(subscription.patch('', { url: `${receiver.url}/second` }));
    receiver.answer = 500;

    expect((await subscription.patch('', { url: `${receiver.url}/third`, name: 'b' })).status).toBe(400);
    expect(receiver.requests.map(({ url }) => url.split('?')[0])).toEqual(['/', '/second', '/third']);
    expect((await subscription.get()).body).toMatchObject({ url: `${receiver.url}/second`, name: 'a' });
  });

  test('holds no lock while it waits, and keeps a change made meanwhile', async () => {
    const receiver = await startReceiver(echo);
    const subscription = await tenant.subscribe({ url: receiver.url, challenge: true });
    receiver.answer = async (request, response) => {
      await subscription.patch('', { name: 'meanwhile' });
      echo(request, response);
    };
    const url = `${receiver.url}/new`;
    expect((await subscription.patch('', { url })).body).toMatchObject({ url, name: 'meanwhile' });
  });

  test("counts against the tenant's outbound calls, which invalid settings do not", async () => {
    const receiver = await startReceiver(404);
    const create = (settings = {}) =>
      tenant.post('/subscriptions', { url: receiver.url, challenge: true, ...settings });
    expect((await create({ format: 'unknown' })).status).toBe(422);
    const answers = await Promise.all(Array.from({ length: 61 }, () => create()));

    const limited = answers.filter(({ status }) => status === 429);
    expect([limited.length, receiver.requests.length]).toEqual([1, 60]);
    expect(Number(limited[0].headers.get('retry-after'))).toBeGreaterThan(0);
  });
});

describe('a dry run', () => {
  const event = { type: 'email.opened', data: { opens: 3 }, labels: { region: 'eu', data: 'x' } };
  const dryRun = (settings: object) => tenant.post('/subscriptions/dry-run', { event, ...settings });
  const transform = (body: string) => `function transform(event) { ${body} }`;

  test.each([
    [{}, null],
    [{ eventTypes: 'email.*', labels: { region: ['eu'], data: 'x' }, filter: 'data.opens > 2' }, null],
    [{ eventTypes: ['contact.*'] }, 'The type "email.opened" matches none'],
    [{ labels: { region: 'us' } }, 'The label "region" is "eu"'],
    [{ filter: 'data.opens > 5' }, 'The filter is false'],
    [{ filter: 'data.clicks > 5' }, 'The filter has no answer'],
  ])('says whether %j matches, and why not', async (settings, reason) => {
    expect((await dryRun(settings)).body).toEqual({
      matches: reason === null,
      reason: reason && expect.stringContaining(reason),
      transform: null,
    });
  });

  test.each([
    ['return { in: event.labels.region };', { outcome: 'transformed', data: { in: 'eu' }, error: null }],
    ['return null;', { outcome: 'skipped', data: null, error: null }],
    ['throw new Error("no luck");', { outcome: 'failed', data: null, error: expect.stringContaining('no luck') }],
    ['for (;;);', { outcome: 'failed', data: null, error: expect.stringContaining('100 ms') }],
  ])('shows what comes of %s', async (body, result) => {
    expect((await dryRun({ transform: transform(body) })).body.transform).toEqual(result);
  });

  test('rounds no number', async () => {
    const source = JSON.stringify(transform('return { ref: event.data.id };'));
    const body = `{"transform":${source},"event":{"type":"a","data":{"id":8202522731445525542}}}`;
    expect((await tenant.post('/subscriptions/dry-run', body)).text).toContain('"data":{"ref":8202522731445525542}');
  });

  test.each([
    [{ event: { type: 'a' } }, /^event.data is required/],
    [{ event: { type: 'a.*', data: null } }, /^event.type must not contain "\*"/],
    [{ filter: '1 +' }, /^filter /],
    [{ transform: 'function (' }, /^transform /],
  ])('refuses %j', async (settings, fault) => {
    expect(await faultsOf(dryRun(settings))).toMatch(fault);
  });
});
