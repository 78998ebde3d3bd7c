import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import type { PubSub } from '../../infrastructure/database/pub-sub.service.js';

// A few megabytes. An entry that falls out costs one indexed read.
const MOST_ENTRIES = 10_000;

/**
 * Remembers what access depends on until the next `credentials` signal. What was not found is not remembered, so a new
 * key or tenant works everywhere at once, and guesses cannot push real entries out.
 */
export class AccessCache<Value extends object> {
  private readonly entries = new LRUCache<string, Value>(mostEntries(MOST_ENTRIES));
  private generation = 0;

  constructor(
    private readonly pubSub: Pick<PubSub, 'on' | 'onConnectionChange' | 'listening'>,
    private readonly read: (key: string) => Promise<Value | undefined>,
    private readonly keeps: (key: string, value: Value) => boolean = () => true,
  ) {
    pubSub.on('credentials', () => this.drop());
    pubSub.onConnectionChange(() => this.drop());
  }

  known(key: string): Value | undefined {
    return this.pubSub.listening ? this.entries.get(key) : undefined;
  }

  async load(key: string): Promise<Value | undefined> {
    const { generation } = this;
    const value = await this.read(key);
    // A signal that came during the read may be about this very row, and one that could not be heard may be too.
    const isCurrent = generation === this.generation && this.pubSub.listening;
    if (value && isCurrent && this.keeps(key, value)) this.entries.set(key, value);
    return value;
  }

  private drop(): void {
    this.generation++;
    this.entries.clear();
  }
}
