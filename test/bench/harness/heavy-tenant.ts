import { setTimeout as pause } from 'node:timers/promises';
import type { TenantApi } from '../../support/api.js';
import { ADMIN_KEY } from '../../support/server.js';
import type { Hooklane } from './hooklane.js';
import type { Program } from './processes.js';
import { forEachNumber } from './templates.js';

// What a client that ignores Retry-After would do.
const REFUSAL_PAUSE_MS = 100;

/** The tenant that makes the load in `noisy`, with its receiver. */
export class HeavyTenant {
  readonly published = { accepted: 0, refused: 0 };

  constructor(
    readonly server: Hooklane,
    readonly api: TenantApi,
    private readonly receiver: Program,
  ) {}

  /** Subscriptions whose receiver answers 200 after `delayMs`. */
  subscribe(count: number, delayMs: number, settingsOf: (number: number) => object = () => ({})) {
    const url = `${this.receiver.greeting.url}/after/${delayMs}`;
    return forEachNumber(count, (number) => this.api.subscribe({ url, ...settingsOf(number) }));
  }

  request(path: string, signal: AbortSignal | undefined, body?: Buffer) {
    const headers = { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' };
    return fetch(this.api.url + path, { method: body ? 'POST' : 'GET', headers, body, signal });
  }

  /** Publishes the events `times` over, one request after the other. After a 429 or a 503 it sends that one again. */
  async publish(data: string[], times: number, signal?: AbortSignal) {
    const body = Buffer.from(`[${data.map((one) => `{"type":"order.placed","data":${one}}`).join()}]`);
    for (let accepted = 0; accepted < times;) {
      const response = await this.request('/events/batch', signal, body);
      const text = await response.text();
      if (response.status === 202) {
        accepted++;
        this.published.accepted += data.length;
      } else if (response.status === 429 || response.status === 503) {
        this.published.refused++;
        await pause(REFUSAL_PAUSE_MS, undefined, { signal });
      } else {
        throw new Error(`A heavy publish got ${response.status}: ${text}`);
      }
    }
  }

  received(): Promise<{ answered: number; peakBytes: number }> {
    return this.receiver.call('tally');
  }
}
