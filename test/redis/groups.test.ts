import { RedisCluster, RedisSentinels } from '../support/redis-groups.js';
import { startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { jobsRun, keysOn, scheduledJobsRan, started } from './jobs.js';

test.concurrent(
  'Sentinels with a login of their own are followed when the one in the URL and the primary are killed',
  async () => {
    const group = await started(
      new RedisSentinels(
        ['requirepass data', 'masterauth data'],
        ['requirepass watch', 'sentinel auth-pass jobs data'],
      ),
    );
    const url = `${group.url.replace('//', '//:data@')}&sentinelPassword=watch`;
    const server = await startServer({ HOOKLANE_REDIS_URL: url });
    await scheduledJobsRan(server);

    await Promise.all([group.sentinels[0].kill(), group.primary.kill()]);
    await group.promoted();
    await jobsRun(server);
    expect(await server.stop()).toBe(0);
  },
);

test.concurrent(
  'a Cluster that is away at the start is found, and followed when the node in the URL is killed',
  async () => {
    const cluster = await started(new RedisCluster());
    await cluster.primary.command('ACL', 'SETUSER', 'app', 'off', '>secret', '~*', '+@all');
    await cluster.replica.command('ACL', 'SETUSER', 'app', 'on', '>secret', '~*', '+@all');
    const server = await startServer({ HOOKLANE_REDIS_URL: cluster.url.replace('//', '//app:secret@') });
    await waitFor(() => server.output.includes('WRONGPASS'));
    await cluster.primary.command('ACL', 'SETUSER', 'app', 'on');
    await scheduledJobsRan(server);
    expect((await keysOn(cluster.primary)).filter((key) => !key.startsWith('{hooklane}:'))).toEqual([]);
    expect(await cluster.primary.info('errorstat_CROSSSLOT')).toBeUndefined();

    await cluster.primary.kill();
    await cluster.promoted();
    await jobsRun(server);

    await cluster.restoreReplica();
    await cluster.replica.command('ACL', 'SETUSER', 'app', 'on', '>secret', '~*', '+@all');
    await cluster.demote();
    await jobsRun(server);
    expect(await server.stop()).toBe(0);
  },
);
