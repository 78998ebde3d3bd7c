import { Injectable } from '@nestjs/common';
import type { ClientBase } from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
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

/** Management queries and background work, on TypeORM's pool. Intake and delivery use `HotPool`. */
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

  /** `work` must use only the transaction: waiting for a second connection while holding one can exhaust the pool. */
  async transaction<Result>(work: (transaction: EntityTransaction) => Promise<Result>): Promise<Result> {
    const { transaction, result } = await this.source.transaction(async (manager) => {
      const client = (await manager.queryRunner?.connect()) as ClientBase;
      const transaction = new EntityTransaction(manager, client, this.pubSub);
      return { transaction, result: await work(transaction) };
    });
    transaction.committed();
    return result;
  }
}
