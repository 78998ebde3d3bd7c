import { RedisGroup } from '../support/redis-groups.js';
import type { Fault } from './trial.js';

/** Recovery is timed from the moment when the replica has become the primary. No publish may be refused. */
const failover = (name: string, cause: (group: RedisGroup) => Promise<void>): Fault => ({
  name,
  load: 'heavy',
  isFailover: true,
  prepare: ({ cluster }) => cluster.redisAs(RedisGroup).restoreReplica(),
  async strike({ cluster }) {
    await cause(cluster.redisAs(RedisGroup));
    return performance.now();
  },
});

export const primaryDemoted = (kind: string) => failover(`${kind}: primary demoted`, (group) => group.demote());

export const primaryKilled = (kind: string) =>
  failover(`${kind}: primary killed`, async (group) => {
    await group.primary.kill();
    await group.promoted();
  });

export const primaryFrozen = (kind: string) =>
  failover(`${kind}: primary frozen`, async (group) => {
    group.primary.freeze();
    await group.promoted();
  });
