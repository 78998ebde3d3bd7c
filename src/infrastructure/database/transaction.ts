import type { ClientBase } from 'pg';
import type { PubSub, Topic } from './pub-sub.service.js';
import { type Sql, sqlOn, type Statement } from './sql.js';

export class Transaction implements Sql {
  private readonly sql: Sql;
  private readonly callbacks: (() => void)[] = [];

  constructor(
    client: ClientBase,
    private readonly pubSub: PubSub,
  ) {
    this.sql = sqlOn(client);
  }

  run<Row = unknown>(statement: Statement | string, values?: unknown[]): Promise<Row[]> {
    return this.sql.run<Row>(statement, values);
  }

  afterCommit(callback: () => void): void {
    this.callbacks.push(callback);
  }

  /** Tells every process if, and when, this commits. This process hears of it before the transaction returns. */
  async broadcast(topic: Topic, subject = ''): Promise<void> {
    await this.pubSub.sendToOthers(this, topic, subject);
    this.afterCommit(() => this.pubSub.dispatch(topic, subject));
  }

  /** As `broadcast`, in one statement for many subjects. */
  async broadcastEach(topic: Topic, subjects: string[]): Promise<void> {
    await this.pubSub.sendEachToOthers(this, topic, subjects);
    this.afterCommit(() => subjects.forEach((subject) => this.pubSub.dispatch(topic, subject)));
  }

  committed(): void {
    for (const callback of this.callbacks) callback();
  }
}
