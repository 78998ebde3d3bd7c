import { type BackendFactory, createRedisBackend, type RedisQueueBackend } from 'bullmq';
import type { RedisOptions } from 'ioredis';
import { seconds } from '../../../core/time/duration.js';
import type { Log } from '../../observability/log.js';
import { LONGEST_BLOCK, RETRY_DELAY } from '../queues.js';
import { PrimaryConnector } from './primary-connector.js';
import { CLUSTER_PREFIX, PrimaryFinder } from './primary-finder.js';
import { RedisUrl } from './redis-url.js';

// A server that owes an answer for this long is given up, though its socket may stay open for many minutes.
const SILENCE_TIMEOUT = LONGEST_BLOCK + seconds(2);
// The replies of a server that is no longer our primary. In a script's error, the word need not come first.
const NOT_THE_PRIMARY = /\b(READONLY|MASTERDOWN|UNBLOCKED|MOVED|CLUSTERDOWN)\b/;
// These concern the connections, which are the same whatever the keys are called.
const CONNECTION_MEMBERS = new Set<PropertyKey>(['on', 'once', 'off', 'close', 'closing', 'disconnect']);

/** BullMQ on a single server, behind Sentinels or on a Cluster. */
export function redisBackend(urlText: string, log: Log): BackendFactory<RedisQueueBackend> {
  const url = new RedisUrl(urlText);
  const finder = new PrimaryFinder(url);
  const options = {
    Connector: PrimaryConnector.bind(null, url, finder),
    retryStrategy: () => RETRY_DELAY,
    connectTimeout: SILENCE_TIMEOUT,
    socketTimeout: SILENCE_TIMEOUT,
    reconnectOnError: (error: Error) => {
      const moved = NOT_THE_PRIMARY.test(error.message);
      if (moved) log.warnThrottled('Reaching the queue', error);
      return moved;
    },
  } satisfies RedisOptions;
  const connection = { url: urlText, ...options };

  return (name, queueOptions, needs) => {
    // BullMQ would check the version once, and keep for good a failure to do so.
    const plain = createRedisBackend(name, { ...queueOptions, connection, skipVersionCheck: true }, needs);
    const clustered = plain.forQueue(name, CLUSTER_PREFIX);
    // A backend's prefix is fixed, but a Cluster shows itself only once it can be reached. Other servers keep the
    // plain prefix, under which processes of earlier releases share the queues.
    return new Proxy(plain, {
      get: (_plain, member): unknown => {
        const backend = finder.isCluster && !CONNECTION_MEMBERS.has(member) ? clustered : plain;
        const value: unknown = Reflect.get(backend, member);
        return typeof value === 'function' ? value.bind(backend) : value;
      },
    });
  };
}
