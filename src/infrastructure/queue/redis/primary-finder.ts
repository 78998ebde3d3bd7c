import { Redis } from 'ioredis';
import { messageOf } from '../../../core/problems/message-of.js';
import { seconds } from '../../../core/time/duration.js';
import { describeAddress, type RedisAddress, type RedisUrl } from './redis-url.js';

/** The braces put all of Hooklane's keys in one slot of a Cluster, and so on one primary. */
export const CLUSTER_PREFIX = '{hooklane}';

// A server that is silent for this long is passed over for the next.
const ANSWER_TIMEOUT = seconds(2);

type ClusterNode = [host: string | null, port: number];
type SlotRange = [first: number, last: number, primary: ClusterNode, ...replicas: ClusterNode[]];

/**
 * Finds the one server that takes Hooklane's writes, by asking the servers in the URL what they are. ioredis has a
 * client for each kind of installation, but must be told the kind at the start, when Redis may be away.
 */
export class PrimaryFinder {
  /** Known once a search has succeeded. */
  isCluster = false;
  /** The other Sentinels or Cluster nodes, for when those in the URL are gone. */
  private peers: RedisAddress[] = [];
  private searches = 0;
  private search: Promise<RedisAddress> | undefined;

  constructor(private readonly url: RedisUrl) {}

  /** Connections that were lost together share one search. */
  find(): Promise<RedisAddress> {
    return (this.search ??= this.askInTurn().finally(() => (this.search = undefined)));
  }

  private async askInTurn(): Promise<RedisAddress> {
    const known = new Map([...this.peers, ...this.url.addresses].map((address) => [describeAddress(address), address]));
    const addresses = [...known.values()];
    // Each search starts at another server, as one that is cut off from the rest keeps naming the old primary.
    const first = this.searches++ % addresses.length;
    const failures: string[] = [];
    for (const address of [...addresses.slice(first), ...addresses.slice(0, first)]) {
      try {
        return await this.ask(address);
      } catch (error) {
        failures.push(`Redis at ${describeAddress(address)}: ${messageOf(error)}`);
      }
    }
    throw new Error(failures.join('; '));
  }

  private async ask(address: RedisAddress): Promise<RedisAddress> {
    const client = new Redis({
      ...this.url.socketOptions(address),
      ...this.url.login,
      tls: this.url.tlsOptions(address),
      connectTimeout: ANSWER_TIMEOUT,
      commandTimeout: ANSWER_TIMEOUT,
      disconnectTimeout: 0,
      lazyConnect: true,
      enableReadyCheck: false,
      maintNotifications: 'disabled',
      retryStrategy: null,
    });
    // The promise says only that the connection has closed.
    let cause: unknown;
    client.on('error', (error) => (cause ??= error));
    try {
      await client.connect();
      return await this.primaryKnownTo(client, address);
    } catch (error) {
      throw cause ?? error;
    } finally {
      client.disconnect();
    }
  }

  private async primaryKnownTo(client: Redis, address: RedisAddress): Promise<RedisAddress> {
    if (this.url.master !== undefined) return this.askSentinel(client, this.url.master);
    const info = await client.info();
    const field = (name: string): string => new RegExp(`^${name}:(.*)$`, 'm').exec(info)?.[1] ?? '';
    if (field('(?:redis|server)_mode') === 'sentinel') {
      throw new Error('it is a Sentinel. Add ?master=NAME to HOOKLANE_REDIS_URL, with the name that it monitors');
    }
    if (field('cluster_enabled') === '1') return this.askClusterNode(client, address);
    // The address of a node that is gone may have passed to an unrelated server.
    if (!this.url.addresses.includes(address)) throw new Error('it has left the Cluster');
    this.isCluster = false;
    const isReplica = field('slave_read_only') === '1';
    return isReplica ? { host: field('master_host'), port: Number(field('master_port')) } : address;
  }

  private async askSentinel(client: Redis, master: string): Promise<RedisAddress> {
    const primary = (await client.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', master)) as [string, string] | null;
    if (!primary) throw new Error(`this Sentinel does not monitor ${JSON.stringify(master)}`);
    const sentinels = (await client.call('SENTINEL', 'SENTINELS', master)) as string[][];
    this.peers = sentinels.map((fields) => {
      const field = (name: string): string => fields[fields.indexOf(name) + 1] ?? '';
      return { host: field('ip'), port: Number(field('port')) };
    });
    return { host: primary[0], port: Number(primary[1]) };
  }

  private async askClusterNode(client: Redis, asked: RedisAddress): Promise<RedisAddress> {
    const slot = (await client.call('CLUSTER', 'KEYSLOT', CLUSTER_PREFIX)) as number;
    const ranges = (await client.call('CLUSTER', 'SLOTS')) as SlotRange[];
    const ours = ranges.find(([first, last]) => first <= slot && slot <= last);
    if (!ours) throw new Error(`no node of its Cluster serves slot ${slot}`);
    // No host means the one that was asked.
    const addressOf = ([host, port]: ClusterNode): RedisAddress => ({ host: host ? host : asked.host, port });
    this.peers = ranges.flatMap(([, , ...nodes]) => nodes.map(addressOf));
    this.isCluster = true;
    return addressOf(ours[2]);
  }
}
