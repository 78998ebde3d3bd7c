import { succeed, TenantApi } from '../support/api.js';
import type { Answer } from '../support/receiver.js';
import { startReceiver } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { byStatus, clientsOf, faultsOf, idsOf, listed, refusal, svix1, svix2, verify } from './clients.js';
import { http, server, v1, v2 } from './scene.js';

const EVENT = { eventType: 'email.sent', payload: { n: 1 } };
const ONE_ATTEMPT = { retry: { schedule: ['1h'], maxAttempts: 1 } };
const LONG_WAIT = { retry: { schedule: ['1h', '1h'], catchUp: false } };
const recently = () => new Date(Date.now() - 600_000);

async function setUp(answer: Answer = 200, endpoint: object = {}, native?: object) {
  const receiver = await startReceiver(answer);
  const { id: app } = await v2.application.create({ name: 'Acme' });
  const { id } = await v2.endpoint.create(app, { url: receiver.url, ...endpoint });
  const tenant = new TenantApi(server, app);
  if (native) await succeed(tenant.patch(`/subscriptions/${id}`, native));
  const send = async (message: object = {}) => (await v2.message.create(app, { ...EVENT, ...message })).id;
  const withStatus = (status: number, count = 1) =>
    listed(() => v2.messageAttempt.listAttemptedMessages(app, id, byStatus(status)), count);
  const received = async (count: number) => (await receiver.received(count)).map(({ headers }) => headers['svix-id']);
  return { app, id, tenant, receiver, send, withStatus, received };
}

describe('publishing', () => {
  test.each(['v1', 'v2'] as const)(
    '%s delivers the bare payload, signed, under the id of its message',
    async (version) => {
      const svix = { v1, v2 }[version];
      const receiver = await startReceiver();
      const { id: app } = await svix.application.create({ name: 'Acme', uid: version });
      const { id } = await svix.endpoint.create(version, { url: receiver.url });
      const input = { ...EVENT, payload: { to: 'é😊' }, eventId: 'order-1', channels: ['eu'], tags: ['a'] };
      const message = await svix.message.create(version, input, { withContent: true });
      expect(message).toMatchObject(input);

      const [request] = await receiver.received();
      verify(request, (await svix.endpoint.getSecret(app, id)).key);
      expect([request.body, request.headers['svix-id']]).toEqual(['{"to":"é😊"}', message.id]);
      expect(await svix.message.get(app, 'order-1', { withContent: true })).toEqual(message);
      const event = await succeed(server.get(`/v1/tenants/${app}/events/${message.id}`));
      expect(event).toMatchObject({
        type: 'email.sent',
        externalId: 'order-1',
        labels: { channels: ['eu'], tags: ['a'] },
      });
    },
  );

  test('keeps the spelling of numbers and the order of keys, and ignores nulls and unknown fields', async () => {
    const { app, receiver } = await setUp();
    const payload = '{"b":1.10,"1":12345678901234567890,"s":"\\u00e9"}';
    const body = `{"eventType":"a","payload": ${payload},"channels":null,"eventId":null,"tags":[],"unknown":1}`;
    const answer = await http.post(`/app/${app}/msg/`, body);
    expect([answer.status, answer.text]).toEqual([202, expect.stringContaining(payload)]);
    expect((await receiver.received())[0].body).toBe(payload);
    expect((await http.get(`/app/${app}/msg`)).text).toContain(payload);
  });

  test.each([
    ['{"as":"Java sends it"}', undefined, { as: 'Java sends it' }, { as: 'Java sends it' }],
    ['{ "spaced": 1.0 }\n', undefined, { spaced: 1 }, '{ "spaced": 1.0 }\n'],
    ['{broken', undefined, { raw: '{broken' }, '{broken'],
    ['a,é\r\n', 'text/csv', { raw: 'a,é\r\n' }, 'a,é\r\n'],
  ])('sends the raw payload %j byte for byte', async (text, contentType, payload, data) => {
    const { app, id, tenant, receiver } = await setUp();
    const sent = [
      await v1.message.create(app, svix1.messageInRaw('a', text, contentType)),
      await v2.message.create(app, svix2.messageInRaw('a', text, contentType)),
    ];
    const webhook = new svix2.Webhook((await v2.endpoint.getSecret(app, id)).key);
    for (const { body, headers } of await receiver.received(2)) {
      expect([body, headers['content-type']]).toEqual([text, contentType ?? 'application/json']);
      const time = new Date(Number(headers['svix-timestamp']) * 1000);
      expect(headers['svix-signature']).toBe(webhook.sign(headers['svix-id'], time, text));
    }
    expect((await v1.message.get(app, sent[1].id)).payload).toEqual(payload);
    expect((await tenant.get(`/events/${sent[0].id}`)).body.data).toEqual(data);
  });

  test('a repeated key gets the first message whatever its body, and a repeated eventId a 409', async () => {
    const { app, send, received } = await setUp();
    const post = (body: object) => http.post(`/app/${app}/msg`, body, { 'idempotency-key': 'once' });
    const input = { ...EVENT, eventId: 'e-1' };
    const answers = await Promise.all([post(input), post(input)]);
    answers.push(await post({ eventType: 'other', payload: {} }));
    for (const { status, text } of answers) expect([status, text]).toEqual([202, answers[0].text]);
    expect(await refusal(send(input))).toMatchObject({ status: 409, code: 'conflict' });
    expect(idsOf(await v1.message.list(app))).toEqual(await received(1));
  });

  test('an endpoint with channels gets only the messages that have one of them', async () => {
    const { app, id, send, withStatus } = await setUp(200, { channels: ['a', 'b'] });
    await Promise.all([send(), send({ channels: ['c'] })]);
    const wanted = await send({ channels: ['c', 'b'] });
    await withStatus(0);
    expect(idsOf(await v1.messageAttempt.listAttemptedMessages(app, id))).toEqual([wanted]);
    expect(await v1.message.precheck(app, { eventType: 'a', channels: ['b'] })).toEqual({ active: true });
    expect(await v2.message.precheck(app, { eventType: 'a' })).toEqual({ active: false });
  });

  test('makes the application that it brings, if the caller may', async () => {
    const input = { ...EVENT, application: { name: 'New', uid: 'new', metadata: { a: 'b' } } };
    expect(await refusal(v1.message.create('new', EVENT))).toMatchObject({ status: 404, code: 'not_found' });
    expect(await faultsOf(v1.message.create('other', input))).toEqual(['body.application.uid']);
    const { key } = await succeed(server.post('/v1/keys', { name: 'a', role: 'publisher' }));
    expect(await refusal(clientsOf(server, key).v1.message.create('new', input))).toMatchObject({ status: 403 });

    await Promise.all([v1.message.create('new', input), v2.message.create('new', input)]);
    await v2.message.create('new', { ...EVENT, application: { name: 'Ignored' } });
    expect(await v1.application.get('new')).toMatchObject({ ...input.application, id: expect.stringMatching(/^app_/) });
    expect((await v1.message.list('new')).data).toHaveLength(3);
  });

  test('passes on when to deliver and when to erase', async () => {
    const { tenant, send, withStatus } = await setUp();
    const deliverAt = new Date(Date.now() + 3_600_000);
    const hoursKept = async (message: object) => {
      const { eraseAfter, receivedAt } = await succeed(tenant.get(`/events/${await send({ ...message, deliverAt })}`));
      return Math.round((Date.parse(eraseAfter) - Date.parse(receivedAt)) / 3_600_000);
    };
    expect(await hoursKept({ payloadRetentionPeriod: 5 })).toBe(120);
    expect(await hoursKept({ payloadRetentionPeriod: 90, payloadRetentionHours: 2 })).toBe(2);
    const kept = await send({ payloadRetentionPeriod: 90, deliverAt });
    expect((await tenant.get(`/events/${kept}`)).body.eraseAfter).toBeNull();
    expect((await withStatus(1))[0]).toMatchObject({ deliverAt, nextAttempt: deliverAt, statusText: 'pending' });
  });

  test.each([
    [{ eventType: undefined }, 'eventType'],
    [{ eventType: 'a b' }, 'eventType'],
    [{ eventType: 'hooklane.test' }, 'eventType'],
    [{ payload: [] }, 'payload'],
    [{ payload: undefined }, 'payload'],
    [{ eventId: 'msg_1' }, 'eventId'],
    [{ channels: [] }, 'channels'],
    [{ channels: ['a', 1] }, 'channels.1'],
    [{ tags: Array.from('abcdef') }, 'tags'],
    [{ payloadRetentionPeriod: 4 }, 'payloadRetentionPeriod'],
    [{ deliverAt: new Date('2999-01-01') }, 'deliverAt'],
    [{ transformationsParams: { rawPayload: 1 } }, 'transformationsParams.rawPayload'],
    [svix1.messageInRaw('a', '', 'a\r\nb: c'), 'transformationsParams.headers.content-type'],
  ])('refuses %j', async (fields, loc) => {
    expect(await faultsOf(v1.message.create('default', { ...EVENT, ...fields } as any))).toEqual([`body.${loc}`]);
  });

  test("is under the tenant's rate limit and the catalog's schemas", async () => {
    const { id } = await server.tenant({ publishRateLimit: { requests: 1, per: '1d' } });
    await succeed(
      server.put('/v1/event-types/strict', { description: '', schema: { required: ['a'] }, enforce: true }),
    );
    expect((await faultsOf(v1.message.create(id, { eventType: 'strict', payload: {} })))[0]).toMatch(/^body\.payload/);
    await v1.message.create(id, EVENT);
    const refused = await http.post(`/app/${id}/msg`, EVENT);
    expect([refused.status, refused.headers.has('retry-after'), Object.keys(refused.body)]).toEqual([
      429,
      true,
      ['code', 'detail'],
    ]);
  });

  test('an example goes to one endpoint whatever its filters, and is stored', async () => {
    const { app, id, receiver } = await setUp(200, { channels: ['a'] });
    await v1.endpoint.create(app, { url: receiver.url });
    await v1.eventType.create({ name: 'shown', description: '', schemas: { 1: { examples: [{ a: 1 }, { a: 2 }] } } });
    const message = await v1.endpoint.sendExample(app, id, { eventType: 'shown', exampleIndex: 1 });
    expect((await receiver.received())[0].json).toEqual({ a: 2 });
    expect(await v1.message.get(app, message.id)).toEqual(message);
    expect(idsOf(await v1.messageAttempt.listAttemptedDestinations(app, message.id))).toEqual([id]);
    expect(await v2.endpoint.sendExample(app, id, { eventType: 'svix.ping' })).toMatchObject({
      eventType: 'svix.ping',
    });
    await v1.eventType.create({ name: 'bare', description: '' });
    expect(await refusal(v2.endpoint.sendExample(app, id, { eventType: 'bare' }))).toMatchObject({ status: 400 });
  });
});

describe('history', () => {
  test("lists messages newest first, by time, type, channel and tag, and hides Hooklane's own", async () => {
    const { app, id, send, withStatus } = await setUp();
    const ids: string[] = [];
    for (const more of [{ eventType: 'a' }, { eventType: 'b', channels: ['x'] }, { eventType: 'c', tags: ['t'] }, {}]) {
      ids.unshift(await send(more));
    }
    await withStatus(0, 4);
    const lists = [
      (options: object) => v1.message.list(app, options),
      (options: object) => v2.messageAttempt.listAttemptedMessages(app, id, options),
    ];
    for (const list of lists) {
      const first = await list({ limit: 3 });
      expect([idsOf(first), first.done]).toEqual([ids.slice(0, 3), false]);
      expect(await list({ iterator: first.iterator })).toMatchObject({ done: true, iterator: ids[3] });
      const oldest = await list({ after: recently(), limit: 2 });
      expect([idsOf(oldest), oldest.done]).toEqual([ids.slice(2), false]);
      const newer = await list({ after: recently(), iterator: oldest.prevIterator });
      expect([idsOf(newer), newer.done]).toEqual([ids.slice(0, 2), true]);
      expect(await list({ before: recently() })).toMatchObject({ data: [], done: true, iterator: null });
      expect(idsOf(await list({ eventTypes: ['a', 'c'] }))).toEqual([ids[1], ids[3]]);
      expect([idsOf(await list({ channel: 'x' })), idsOf(await list({ tag: 't' }))]).toEqual([[ids[2]], [ids[1]]]);
    }
    expect(idsOf(await succeed(http.get(`/app/${app}/msg?event_types=a&event_types=b`)))).toEqual(ids.slice(2));
    expect([(await v1.message.get(app, ids[0])).payload, (await v2.message.get(app, ids[0])).payload]).toEqual([
      { n: 1 },
      {},
    ]);
    expect(await faultsOf(v1.message.list(app, { iterator: 'nonsense' }))).toEqual(['query.iterator']);
  });

  test("a page of an endpoint's messages is shorter when they are large, and loses none", async () => {
    const { app, id, send } = await setUp(200, {}, { method: 'GET' });
    const sent = [];
    for (let n = 0; n < 3; n++) sent.unshift(await send({ payload: { text: 'x'.repeat(2_200_000) } }));
    const first = await v1.messageAttempt.listAttemptedMessages(app, id);
    const second = await v1.messageAttempt.listAttemptedMessages(app, id, { iterator: first.iterator });
    expect([idsOf(first), first.done, idsOf(second), second.done]).toEqual([
      sent.slice(0, 2),
      false,
      sent.slice(2),
      true,
    ]);
    expect(first.data.map(({ payload }) => payload.text.length)).toEqual([2_200_000, 2_200_000]);
  });

  test('shows attempts by endpoint and by message, with the state of each delivery', async () => {
    const busy: Answer = (_, response) => void response.writeHead(503).end('Busy');
    const { app, id, receiver, send, withStatus } = await setUp(
      busy,
      { uid: 'busy' },
      { ...LONG_WAIT, externalId: 'ep_1' },
    );
    const { id: other } = await v1.endpoint.create(app, { url: (await startReceiver()).url });
    const msgId = await send({ eventId: 'e-1', channels: ['x'] });
    const byMessage = (options: object = {}) => v1.messageAttempt.listByMsg(app, 'e-1', options);
    await listed(byMessage, 2);

    const [attempt] = (await v1.messageAttempt.listByEndpoint(app, 'busy', { withMsg: true })).data;
    const failed = {
      msgId,
      endpointId: 'ep_1',
      status: 2,
      statusText: 'fail',
      responseStatusCode: 503,
      triggerType: 0,
    };
    expect(attempt).toMatchObject({ ...failed, response: 'Busy', msg: { id: msgId, payload: { n: 1 } } });
    expect(attempt.url).toContain(receiver.url);
    expect(await v2.messageAttempt.get(app, msgId, attempt.id)).toMatchObject({ ...failed, response: 'Busy' });
    expect((await v2.messageAttempt.listByEndpoint(app, id)).data).toMatchObject([{ response: '{}' }]);
    const endpointsOf = async (options: object) => (await byMessage(options)).data.map(({ endpointId }) => endpointId);
    expect(await endpointsOf({ status: 0, channel: 'x' })).toEqual([other]);
    for (const options of [{ statusCodeClass: 500 }, { endpointId: 'busy' }])
      expect(await endpointsOf(options)).toEqual(['ep_1']);
    for (const options of [{ status: 1 }, { statusCodeClass: 0 }, { channel: 'y' }, { eventTypes: ['b'] }]) {
      expect(await endpointsOf(options)).toEqual([]);
      expect((await v2.messageAttempt.listByEndpoint(app, id, options)).data).toEqual([]);
    }

    const retrying = { status: 3, statusText: 'sending', nextAttempt: expect.any(Date) };
    expect(await withStatus(3)).toMatchObject([{ id: msgId, ...retrying }]);
    const first = await v1.messageAttempt.listAttemptedDestinations(app, 'e-1', { limit: 1 });
    expect(first).toMatchObject({ data: [{ id: other, status: 0, version: 1 }], done: false });
    const second = await v2.messageAttempt.listAttemptedDestinations(app, msgId, { iterator: first.iterator });
    expect(second).toMatchObject({ data: [{ id: 'ep_1', uid: 'busy', ...retrying }], done: true });

    expect(await v1.endpoint.getStats(app, id)).toEqual({ success: 0, pending: 0, sending: 1, fail: 0, canceled: 0 });
    await waitFor(async () => (await v2.endpoint.getAttemptStats(app, id)).fail === 1);
    expect(await refusal(v2.endpoint.getStats(app, id, { since: new Date(0) }))).toMatchObject({ status: 400 });

    await v2.messageAttempt.expungeContent(app, 'e-1', attempt.id);
    expect(await v1.messageAttempt.get(app, msgId, attempt.id)).toMatchObject({ ...failed, response: 'EXPUNGED' });
  });

  test('shows native data that is no object, and attempts at batches', async () => {
    const { app, id, tenant } = await setUp(200, {}, { format: 'standard', batch: { maxEvents: 2, maxWait: '1h' } });
    const ids = await tenant.publishMany(2, { data: [1] });
    expect((await v1.message.get(app, ids[0])).payload).toEqual({ raw: '[1]' });
    expect(await listed(() => v1.messageAttempt.listByMsg(app, ids[1]))).toMatchObject([{ msgId: ids[1], status: 0 }]);
    expect((await v1.messageAttempt.listByEndpoint(app, id)).data).toMatchObject([{ msgId: ids[0] }]);
  });
});

describe('sending again', () => {
  test('a resend is one attempt whatever the filters, and needs the payload', async () => {
    const { app, id, send, withStatus } = await setUp(500, { channels: ['never'] });
    const msgId = await send({ eventId: 'e-1' });
    await v2.messageAttempt.resend(app, 'e-1', id);
    expect(await withStatus(2)).toMatchObject([{ id: msgId, nextAttempt: null }]);
    expect((await v1.messageAttempt.listByMsg(app, msgId)).data).toMatchObject([{ triggerType: 1 }]);

    await v1.message.expungeContent(app, 'e-1');
    expect((await v1.message.get(app, msgId)).payload).toEqual({ expired: true });
    expect(await refusal(v1.messageAttempt.resend(app, msgId, id))).toMatchObject({
      status: 400,
      code: 'missing_payload',
    });
  });

  test('a disabled endpoint collects nothing, and replay-missing sends what it missed', async () => {
    const { app, id, send, received } = await setUp(200, { disabled: true });
    const missed = await send();
    expect(await v1.endpoint.patch(app, id, { disabled: false })).toMatchObject({ disabled: false });
    const later = await send();
    expect(await received(1)).toEqual([later]);

    const task = await v2.endpoint.replayMissing(app, id, { since: recently() });
    expect(task).toMatchObject({ task: 'endpoint.replay', status: 'running' });
    expect(await received(2)).toEqual([later, missed]);
    await waitFor(async () => (await v1.backgroundTask.get(task.id)).status === svix1.BackgroundTaskStatus.Finished);
    const list = (filters: any) => v2.backgroundTask.list(filters);
    expect((await list({ task: 'endpoint.replay', status: 'finished' })).data).toMatchObject([
      { id: task.id, data: { queued: 1 } },
    ]);
    for (const filters of [{ status: 'failed' }, { task: 'sdk.generate' }])
      expect((await list(filters)).data).toEqual([]);
  });

  test('a 410 disables an endpoint, enabling it skips the backlog, and recover finds all of it', async () => {
    const { app, id, receiver, send, withStatus, received } = await setUp(200);
    await send();
    await withStatus(0);
    receiver.answer = 410;
    const gone = await send();
    await waitFor(async () => (await v1.endpoint.get(app, id)).disabled);
    const waiting = await send();
    receiver.answer = 200;
    await v2.endpoint.patch(app, id, { disabled: false });
    expect(await withStatus(4)).toMatchObject([{ id: waiting }]);

    const task = await v1.endpoint.recover(app, id, { since: recently() });
    expect(task).toMatchObject({ task: 'endpoint.recover' });
    await withStatus(0, 3);
    expect((await received(4)).slice(2).sort()).toEqual([gone, waiting]);
    expect(await faultsOf(v2.endpoint.recover(app, id, { since: new Date(0) }))).toEqual(['body.since']);
  });

  test('recover also sends what waits for a retry', async () => {
    const { app, id, receiver, send, withStatus } = await setUp(500, {}, LONG_WAIT);
    await send();
    await withStatus(3);
    receiver.answer = 200;
    await v2.endpoint.recover(app, id, { since: recently() });
    expect(await withStatus(0)).toHaveLength(1);
  });

  test('a bulk replay sends the failed, all or those with a tag, and refuses a filter that it would have to ignore', async () => {
    const { app, id, receiver, send, withStatus, received } = await setUp(({ json }) => json.n, {}, ONE_ATTEMPT);
    const [good, bad] = [await send({ payload: { n: 200 }, tags: ['a', 'b'] }), await send({ payload: { n: 500 } })];
    await Promise.all([withStatus(0), withStatus(2)]);
    receiver.answer = 200;
    await v1.endpoint.bulkReplay(app, id, { since: recently(), ...byStatus(2) });
    await withStatus(0, 2);
    expect(await v2.endpoint.bulkReplay(app, id, { since: recently() })).toMatchObject({
      task: 'endpoint.bulk-replay',
    });
    expect((await received(5)).sort()).toEqual([good, good, bad, bad, bad]);
    await withStatus(0, 2);
    const task = await v2.endpoint.bulkReplay(app, id, { since: recently(), tag: 'b' });
    await waitFor(async () => (await server.get(`/v1/replays/${task.id}`)).body.status === 'completed');
    expect((await server.get(`/v1/replays/${task.id}`)).body.queued).toBe(1);
    expect((await received(6))[5]).toBe(good);
    const byClass = v2.endpoint.bulkReplay(app, id, {
      since: recently(),
      statusCodeClass: svix2.StatusCodeClass.Code5xx,
    });
    expect(await faultsOf(byClass)).toEqual(['body.statusCodeClass']);
  });
});
