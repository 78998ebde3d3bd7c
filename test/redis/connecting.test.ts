import { mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { PrimaryFinder } from '../../src/infrastructure/queue/redis/primary-finder.js';
import { RedisUrl } from '../../src/infrastructure/queue/redis/redis-url.js';
import { Authority, TlsFront } from '../support/certificates.js';
import { freePort } from '../support/free-port.js';
import { RedisServer } from '../support/redis.js';
import { RedisPair } from '../support/redis-groups.js';
import { atEnd, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { jobsRun, scheduledJobsRan, started } from './jobs.js';

const find = (url: string) => new PrimaryFinder(new RedisUrl(url)).find();

test('a URL with a login, a database and TLS is followed, and the host is sent as the server name', async () => {
  const redis = await started(new RedisServer(['requirepass other', 'user app on >p@ss/word ~hooklane:* +@all']));
  const authority = await Authority.create();
  const front = await new TlsFront(redis, await authority.issue('localhost')).listen();
  atEnd(() => front.close());
  const directory = mkdtempSync(path.join(tmpdir(), 'hooklane-ca-'));
  atEnd(() => rm(directory, { recursive: true }));
  writeFileSync(path.join(directory, 'ca.pem'), authority.ca);

  const url = `rediss://app:p%40ss%2Fword@localhost:${front.port}/3?family=4`;
  await scheduledJobsRan(
    await startServer({ HOOKLANE_REDIS_URL: url, NODE_EXTRA_CA_CERTS: path.join(directory, 'ca.pem') }),
  );
  expect([await redis.info('db0'), await redis.info('db3')]).toEqual([undefined, expect.stringContaining('keys=')]);
  expect(new Set(front.handshakes.map(({ serverName }) => serverName))).toEqual(new Set(['localhost']));
  await expect(find(url)).rejects.toThrow('certificate');
});

test('jobs go on when the primary is demoted, in the queue that earlier releases use', async () => {
  const pair = await started(new RedisPair());
  const server = await startServer({ HOOKLANE_REDIS_URL: pair.url });
  await scheduledJobsRan(server);
  await pair.demote();
  await jobsRun(server);

  const connection = new Redis(pair.primary.url);
  const earlier = new Queue('chores', { connection, prefix: 'hooklane' });
  const job = await earlier.add('roll-up', { id: 'once' }, { jobId: 'roll-up-once', removeOnComplete: false });
  await waitFor(() => job.isCompleted()).finally(() => connection.disconnect());
});

test('of several addresses, one that does not answer is passed over', async () => {
  const [silent, redis] = [await started(new RedisServer()), await started(new RedisServer())];
  silent.freeze();
  const url = `${silent.url}?addr=127.0.0.1:${await freePort()}&addr=${redis.address}`;
  expect(await find(url)).toEqual({ host: '127.0.0.1', port: redis.port });
});

test('a failure names the server and the cause, and not the password', async () => {
  const redis = await started(new RedisServer(['requirepass secret']));
  const sentinel = await started(new RedisServer([`sentinel monitor jobs 127.0.0.1 ${redis.port} 1`]));
  const closed = `127.0.0.1:${await freePort()}`;
  for (const [url, address, cause] of [
    [`redis://:hunter2@${redis.address}`, redis.address, 'WRONGPASS'],
    [redis.url, redis.address, 'NOAUTH'],
    [`redis://:hunter2@${closed}`, closed, 'ECONNREFUSED'],
    [sentinel.url, sentinel.address, 'Add ?master=NAME'],
    [`${sentinel.url}?master=other`, sentinel.address, 'does not monitor "other"'],
  ]) {
    const message = await find(url).catch(String);
    expect(message).toContain(`Redis at ${address}: `);
    expect(message).toContain(cause);
    expect(message).not.toContain('hunter2');
  }
});
