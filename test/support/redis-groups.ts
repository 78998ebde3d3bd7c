import { freePort } from './free-port.js';
import { RedisServer } from './redis.js';
import { waitFor } from './wait.js';

// How long a primary may be silent before the others replace it.
const DOWN_AFTER = 1500;

/** A primary that holds Hooklane's keys, its replica, and whatever else watches over the two. */
export abstract class RedisGroup {
  primary!: RedisServer;
  replica!: RedisServer;
  readonly servers: RedisServer[] = [];

  /** `configuration` is for every server that holds keys. */
  constructor(protected readonly configuration: string[] = []) {}

  abstract get url(): string;
  abstract start(): Promise<this>;

  /** Swaps the roles, while the old primary keeps running. */
  abstract demote(): Promise<void>;

  /** Brings back a primary that was killed or frozen, as the replica, and waits until it could take over. */
  async restoreReplica() {
    if (!this.replica.answers) {
      await this.replica.kill();
      await this.replica.start();
    }
    await this.rejoin();
  }

  /** Waits for the replica to take over. */
  async promoted() {
    await waitFor(async () => (await this.replica.info('role')) === 'master');
    [this.primary, this.replica] = [this.replica, this.primary];
  }

  async remove() {
    await Promise.all(this.servers.map((server) => server.remove()));
  }

  protected rejoin() {
    return this.replica.replicate(this.primary);
  }

  protected add(configuration = this.configuration) {
    const server = new RedisServer(configuration);
    this.servers.push(server);
    return server.start();
  }

  protected async startPair() {
    this.primary = await this.add();
    this.replica = await this.add();
    await this.replica.replicate(this.primary);
  }
}

/** Two servers and nothing else, so the test promotes the replica. The URL names only the first. */
export class RedisPair extends RedisGroup {
  get url() {
    return this.servers[0].url;
  }

  async start() {
    await this.startPair();
    return this;
  }

  /** The old primary keeps its connections, and answers writes with READONLY. */
  async demote() {
    await this.replica.command('REPLICAOF', 'NO', 'ONE');
    await this.promoted();
    await this.replica.command('REPLICAOF', '127.0.0.1', this.primary.port);
  }
}

/** Two servers and three Sentinels. The URL names only the first Sentinel. */
export class RedisSentinels extends RedisGroup {
  readonly sentinels: RedisServer[] = [];

  constructor(
    configuration: string[] = [],
    private readonly sentinelConfiguration: string[] = [],
  ) {
    super(configuration);
  }

  get url() {
    return `${this.sentinels[0].url}?master=jobs`;
  }

  async start() {
    await this.startPair();
    const configuration = [
      `sentinel monitor jobs 127.0.0.1 ${this.primary.port} 2`,
      `sentinel down-after-milliseconds jobs ${DOWN_AFTER}`,
      'sentinel failover-timeout jobs 3000',
      ...this.sentinelConfiguration,
    ];
    while (this.sentinels.length < 3) this.sentinels.push(await this.add(configuration));
    for (const sentinel of this.sentinels) {
      await waitFor(async () => (await sentinel.info('master0'))?.endsWith('slaves=1,sentinels=3'));
    }
    return this;
  }

  /** The old primary takes writes until the Sentinels get round to it. */
  async demote() {
    await waitFor(() => this.sentinels[0].command('SENTINEL', 'FAILOVER', 'jobs'));
    await this.promoted();
    await waitFor(async () => (await this.replica.info('role')) === 'slave');
  }

  protected override async rejoin() {
    await super.rejoin();
    for (const sentinel of this.sentinels) {
      await waitFor(async () => {
        const replicas = (await sentinel.command('SENTINEL', 'REPLICAS', 'jobs')).join();
        return new RegExp(`,port,${this.replica.port},.*,flags,slave,.*,master-link-status,ok,`).test(replicas);
      });
    }
  }
}

/** Three primaries, and a replica of the one that has Hooklane's slot. The URL names only that primary. */
export class RedisCluster extends RedisGroup {
  get url() {
    return this.servers[0].url;
  }

  async start() {
    const busPorts: number[] = [];
    while (this.servers.length < 4) {
      const busPort = await freePort();
      busPorts.push(busPort);
      const own = ['cluster-enabled yes', `cluster-port ${busPort}`, `cluster-node-timeout ${DOWN_AFTER}`];
      await this.add([...own, ...this.configuration]);
    }
    const [primary, second, third, replica] = this.servers;
    const slot: number = await primary.command('CLUSTER', 'KEYSLOT', '{hooklane}');
    await primary.command('CLUSTER', 'ADDSLOTS', slot);
    await second.command('CLUSTER', 'ADDSLOTSRANGE', 0, slot - 1);
    await third.command('CLUSTER', 'ADDSLOTSRANGE', slot + 1, 16_383);
    for (const server of [second, third, replica]) {
      await server.command('CLUSTER', 'MEET', '127.0.0.1', primary.port, busPorts[0]);
    }
    await waitFor(async () => replica.command('CLUSTER', 'REPLICATE', await primary.command('CLUSTER', 'MYID')));
    [this.primary, this.replica] = [primary, replica];
    await this.rejoin();
    // A Cluster names a replica to its clients only once it has been sent something.
    await primary.command('SET', '{hooklane}:written', 1);
    await waitFor(async () => (await primary.command('CLUSTER', 'SLOTS')).some((range: unknown[]) => range.length > 3));
    return this;
  }

  /** The old primary keeps its connections, and answers with MOVED. */
  async demote() {
    await this.replica.command('CLUSTER', 'FAILOVER');
    await this.promoted();
  }

  /** A replica can take over only once the other nodes have heard whose it is. */
  protected override async rejoin() {
    const replicaId = await this.replica.command('CLUSTER', 'MYID');
    const primaryId = await this.primary.command('CLUSTER', 'MYID');
    for (const server of this.servers) {
      await waitFor(async () => {
        const replicas: string[] = await server.command('CLUSTER', 'REPLICAS', primaryId);
        return replicas.some((line) => line.startsWith(replicaId) && !line.includes('fail'));
      });
      await waitFor(async () => (await server.command('CLUSTER', 'INFO')).includes('cluster_state:ok'));
    }
    await this.replica.inStep();
  }
}
