import { succeed } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { subscribed } from '../../support/subscribed.js';
import { startServer } from '../../support/use-server.js';

const [s, m, h] = [1000, 60_000, 3_600_000];
const endOf = (attempt: any) => Date.parse(attempt.startedAt) + Number(attempt.durationMs);
const delayAfter = (attempt: any) => Date.parse(attempt.nextAttemptAt) - endOf(attempt);
// The next attempt's time is worked out a moment after this one has ended.
const inSeconds = (delay: number) => Math.floor((delay + 50) / s) * s;

let server: Server;
beforeAll(async () => {
  server = await startServer();
});

test.each([
  ['lettermint', [1 * m, 2 * m, 5 * m, 10 * m, 10 * m, 15 * m, 30 * m, 1 * h, 2 * h, 4 * h, 6 * h, 10 * h]],
  ['calimatic', [1 * m, 5 * m, 30 * m, 2 * h, 8 * h]],
  ['notifuse', [30 * s, 1 * m, 2 * m, 5 * m, 15 * m, 30 * m, 1 * h, 2 * h, 6 * h, 24 * h]],
  ['mailtrap', Array<number>(40).fill(5 * m)],
  ['nylas', [30 * s, 2 * m, 5 * m, 10 * m, 30 * m]],
  ['emailengine', [5 * s, 10 * s, 20 * s, 40 * s, 80 * s, 160 * s, 320 * s, 640 * s, 1280 * s]],
  ['svix', [5 * s, 5 * m, 30 * m, 2 * h, 5 * h, 10 * h, 10 * h]],
  ['standard', [5 * s, 5 * m, 30 * m, 2 * h, 5 * h, 10 * h, 14 * h, 20 * h, 24 * h]],
])('the %s ladder is walked to its end', async (schedule, delays) => {
  const { tenant, receiver, subscription } = await subscribed(server, 500, {
    retry: { schedule, jitter: 0 },
    // The longest ladder outlasts the usual 72 hours.
    breaker: { failAfter: '4d' },
  });
  await tenant.publish();
  for (const [index, delay] of delays.entries()) {
    await subscription.attempts(index + 1);
    await server.advance(delay);
  }

  expect(await subscription.deliveries('failed')).toMatchObject([{ attempts: delays.length + 1, reason: 'exhausted' }]);
  const attempts = await subscription.attempts();
  expect(receiver.requests).toHaveLength(delays.length + 1);
  expect(attempts.slice(0, -1).map(delayAfter).map(inSeconds)).toEqual(delays);
  for (const [index, { nextAttemptAt }] of attempts.slice(0, -1).entries()) {
    expect(Date.parse(attempts[index + 1].startedAt)).toBeGreaterThan(Date.parse(nextAttemptAt) - 50);
  }
});

test('maxAttempts cuts a ladder short, and jitter only lengthens a delay', async () => {
  const retry = { schedule: ['1h', '1h', '1h'], maxAttempts: 2, jitter: 0.5 };
  const { tenant, subscription } = await subscribed(server, 500, { retry });
  await tenant.publishMany(20);

  const delays = (await subscription.attempts(20)).map(delayAfter).map(inSeconds);
  expect(Math.min(...delays)).toBeGreaterThanOrEqual(h);
  expect(Math.max(...delays)).toBeLessThanOrEqual(1.5 * h);
  expect(new Set(delays).size).toBeGreaterThan(10);
  await server.advance(1.5 * h);
  expect(await subscription.deliveries('failed', 20)).toMatchObject(Array(20).fill({ attempts: 2 }));
});

describe('Retry-After', () => {
  const answering = (status: number, retryAfter: string) => (_: unknown, response: any) =>
    void response.writeHead(status, { 'retry-after': retryAfter }).end();

  test.each([
    ['3', 429, 3 * s],
    ['-1', 429, 2 * s],
    ['soon', 429, 2 * s],
    ['1', 429, 1 * s],
    ['1', 500, 2 * s],
    ['99999999999', 429, 24 * h],
  ])('of %s on a %d puts the retry %d ms later', async (header, status, delay) => {
    const retry = { schedule: ['2s'], jitter: 0 };
    const { tenant, subscription } = await subscribed(server, answering(status, header), { retry });
    await tenant.publish();
    expect(inSeconds(delayAfter((await subscription.attempts())[0]))).toBe(delay);
  });

  test('on a 429 does not climb the ladder, and is followed for no longer than the ladder would last', async () => {
    const retry = { schedule: ['1h', '2h'], jitter: 0 };
    const { tenant, receiver, subscription } = await subscribed(server, answering(429, '600'), { retry });
    await tenant.publish();
    for (let count = 1; count <= 4; count++) {
      await subscription.attempts(count);
      if (count === 4) receiver.answer = 500;
      await server.advance(10 * m);
    }
    expect((await subscription.attempts(5)).map(delayAfter).map(inSeconds)).toEqual([
      10 * m,
      10 * m,
      10 * m,
      10 * m,
      h,
    ]);

    receiver.answer = answering(429, '600');
    await server.advance(h);
    await subscription.attempts(6);
    await server.advance(90 * m);
    expect(await subscription.deliveries('failed')).toMatchObject([{ attempts: 7, reason: 'exhausted' }]);
  });

  test('as a date holds the whole lane until then, also across a restart', async () => {
    const date = new Date((await server.now()) + 10 * m).toUTCString();
    const { tenant, receiver, subscription } = await subscribed(server, answering(503, date));
    await tenant.publish();
    expect(Date.parse((await subscription.attempts())[0].nextAttemptAt)).toBe(Date.parse(date));

    receiver.answer = 200;
    await tenant.publish();
    await server.stop();
    await server.start();
    const witness = await subscribed(server, 200);
    await tenant.publish();
    await witness.tenant.publish();
    await witness.subscription.deliveries('succeeded');
    await server.advance(10 * m);

    await subscription.deliveries('succeeded', 3);
    for (const { startedAt } of (await subscription.attempts(4)).slice(1)) {
      expect(Date.parse(startedAt)).toBeGreaterThanOrEqual(Date.parse(date));
    }
  });

  test('on a 500 puts off that delivery alone', async () => {
    const { tenant, receiver, subscription } = await subscribed(server, answering(500, '3600'));
    await tenant.publish();
    await subscription.attempts();
    receiver.answer = 200;
    await tenant.publish();

    await subscription.deliveries('succeeded');
    expect((await succeed(subscription.get('/deliveries?status=pending'))).data).toMatchObject([{ attempts: 1 }]);
  });
});
