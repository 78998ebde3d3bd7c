import { Injectable } from '@nestjs/common';
import type { ClientBase } from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import { asBackground, asLookUp, currentRequest } from './borrower.js';
import { PubSub } from './pub-sub.service.js';
import { type Sql, sqlOn, type Statement } from './sql.js';
import { Transaction } from './transaction.js';

export class EntityTransaction extends Transaction {
  constructor(
    readonly manager: EntityManager,
    client: ClientBase,
    pubSub: PubSub,
  ) {
    super(client, pubSub);
  }
}

/** Management queries and background work, on TypeORM's pool, which `ManagementPool` shares out. Intake and delivery use `HotPool`. */
@Injectable()
export class Database implements Sql {
  constructor(
    private readonly source: DataSource,
    private readonly pubSub: PubSub,
  ) {}

  get manager(): EntityManager {
    return this.source.manager;
  }

  async run<Row = unknown>(statement: Statement | string, values?: unknown[]): Promise<Row[]> {
    const runner = this.source.createQueryRunner();
    try {
      return await sqlOn((await runner.connect()) as ClientBase).run<Row>(statement, values);
    } finally {
      await runner.release();
    }
  }

  /**
   * For a short statement that a publish may wait for, or whose result several requests share. Connections are kept free
   * for these, and no client's leaving stops one. `share` is a tenant's id, or `NO_TENANT`.
   */
  async lookUp<Result>(
    share: string,
    work: (on: { manager: EntityManager; sql: Sql }) => Promise<Result>,
  ): Promise<Result> {
    const runner = this.source.createQueryRunner();
    try {
      const client = (await asLookUp(share, () => runner.connect())) as ClientBase;
      return await work({ manager: runner.manager, sql: sqlOn(client) });
    } finally {
      await runner.release();
    }
  }

  /** `work` must use only the transaction: waiting for a second connection while holding one can exhaust the pool. */
  async transaction<Result>(work: (transaction: EntityTransaction) => Promise<Result>): Promise<Result> {
    const request = currentRequest();
    // Even a GET may write, for example an audit entry.
    if (request) request.onlyReads = false;
    const { transaction, result } = await this.source.transaction(async (manager) => {
      const client = (await manager.queryRunner?.connect()) as ClientBase;
      const transaction = new EntityTransaction(manager, client, this.pubSub);
      const result = await work(transaction);
      await request?.beforeCommit?.(transaction);
      return { transaction, result };
    });
    // What a change sets off is the server's own work.
    asBackground(() => transaction.committed());
    return result;
  }
}
