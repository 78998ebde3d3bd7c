import { RedisCluster, type RedisGroup, RedisPair, RedisSentinels } from '../support/redis-groups.js';
import type { Backend } from './cluster.js';
import {
  addressAtStandby,
  connectionsSilent,
  standbyLost,
  standbyPromoted,
  startDuringDump,
} from './failover-faults.js';
import { apiKilled, everythingKilled, rollingRestart, workerFrozen, workerKilled } from './process-faults.js';
import { RECEIVER_FAULTS } from './receiver-faults.js';
import { primaryDemoted, primaryFrozen, primaryKilled } from './redis-faults.js';
import { ReplicatedPostgres } from './replicated-postgres.js';
import { connectionsCut, postgresCrashed, redisDown, redisEmptied } from './store-faults.js';
import type { Fault } from './trial.js';

/** One cluster, and the faults that it goes through in turn. */
export interface Plan {
  backend: Backend;
  /** In place of a single server. */
  postgres?: () => ReplicatedPostgres;
  redis?: () => RedisGroup;
  quick: Fault[];
  /** Only with `--all` or `--only`. */
  more: Fault[];
}

const KILLS = [workerKilled, apiKilled, everythingKilled];
// One outage is shorter than a lease, and one longer.
const [shortCrash, longCrash] = [postgresCrashed(3), postgresCrashed(20)];
const promotion = standbyPromoted('Standby promoted');
const promotionOfTwoHosts = standbyPromoted('Standby promoted, two hosts in the URL');

export const PLANS: Plan[] = [
  {
    backend: 'PostgreSQL',
    quick: [workerKilled, workerFrozen, connectionsCut, everythingKilled],
    more: [apiKilled, rollingRestart, shortCrash, longCrash, ...RECEIVER_FAULTS],
  },
  {
    backend: 'PostgreSQL',
    postgres: () => new ReplicatedPostgres('one address'),
    quick: [connectionsSilent, promotion],
    more: [standbyLost],
  },
  {
    backend: 'Redis',
    quick: [redisEmptied, ...RECEIVER_FAULTS],
    more: [rollingRestart, ...KILLS, workerFrozen, shortCrash, longCrash, connectionsCut, redisDown],
  },
  {
    backend: 'PostgreSQL',
    postgres: () => new ReplicatedPostgres('one address'),
    quick: [],
    more: [startDuringDump, addressAtStandby],
  },
  {
    backend: 'PostgreSQL',
    postgres: () => new ReplicatedPostgres('two hosts'),
    quick: [],
    more: [promotionOfTwoHosts],
  },
  {
    backend: 'Redis',
    postgres: () => new ReplicatedPostgres('one address'),
    quick: [],
    more: [connectionsSilent, addressAtStandby, promotion],
  },
  {
    backend: 'Redis',
    redis: () => new RedisSentinels(),
    quick: [primaryFrozen('Sentinel')],
    more: [primaryKilled('Sentinel'), primaryDemoted('Sentinel')],
  },
  {
    backend: 'Redis',
    redis: () => new RedisCluster(),
    quick: [],
    more: [primaryKilled('Redis Cluster'), primaryFrozen('Redis Cluster'), primaryDemoted('Redis Cluster')],
  },
  {
    backend: 'Redis',
    redis: () => new RedisPair(),
    quick: [],
    more: [primaryDemoted('One Redis')],
  },
];
