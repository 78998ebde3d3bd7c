import { EgressError } from './egress-error.js';

/**
 * The one timer of a request. Its steps run one after another, so a single listener is enough, which costs far less
 * than an AbortSignal.
 */
export class Deadline {
  /** Set once the time is up, or the request is cancelled. */
  reason: EgressError | undefined;
  /** Stops the step that is running. */
  onEnd: ((reason: EgressError) => void) | undefined;
  /** What the request is waiting for, so that a timeout can say so. */
  waitingFor = 'a response';
  private timer: NodeJS.Timeout | undefined;

  constructor(ms: number) {
    this.timer = setTimeout(() => {
      this.end(new EgressError('timeout', `Timed out after ${ms} ms, waiting for ${this.waitingFor}`));
    }, ms);
  }

  end(reason: EgressError): void {
    this.reason ??= reason;
    this.onEnd?.(this.reason);
  }

  /** Waits for work that is shared with other requests, and so goes on when this one gives up. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.onEnd = reject;
      if (this.reason) reject(this.reason);
      work.then(resolve, reject);
    });
  }

  clear(): void {
    clearTimeout(this.timer);
    // A Set's outgrown tables keep their entries until a full collection, and the listener holds the whole request.
    this.onEnd = this.timer = undefined;
  }
}
