import { LRUCache } from 'lru-cache';
import type { Signals } from '../../infrastructure/database/pub-sub.service.js';

// A few megabytes. An entry that falls out costs one indexed read.
const MOST_ENTRIES = 10_000;

/**
 * Remembers what access depends on until the next `credentials` signal. What was not found is not remembered, so a new
 * key or tenant works everywhere at once, and guesses cannot push real entries out.
 */
export class SignalledCache<Value extends object> {
  private readonly entries = new LRUCache<string, Value>({ max: MOST_ENTRIES });
  private generation = 0;

  constructor(
    private readonly signals: Pick<Signals, 'on' | 'onGap' | 'listening'>,
    private readonly read: (key: string) => Promise<Value | undefined>,
  ) {
    signals.on('credentials', () => this.drop());
    signals.onGap(() => this.drop());
  }

  known(key: string): Value | undefined {
    return this.signals.listening ? this.entries.get(key) : undefined;
  }

  async load(key: string): Promise<Value | undefined> {
    const { generation } = this;
    const value = await this.read(key);
    // A signal that came during the read may be about this very row, and one that could not be heard may be too.
    if (value && generation === this.generation && this.signals.listening) this.entries.set(key, value);
    return value;
  }

  private drop(): void {
    this.generation++;
    this.entries.clear();
  }
}
