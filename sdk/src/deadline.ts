import { ConnectionError, HooklaneError, TimeoutError } from './errors.js';

// A longer timer fires at once.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Ends one request when its time is up or its caller aborts, and says afterwards why it failed. */
export class Deadline {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly abort = (): void => this.controller.abort(this.caller?.reason);

  constructor(
    private readonly origin: string,
    private readonly caller: AbortSignal | undefined,
  ) {
    caller?.throwIfAborted();
    caller?.addEventListener('abort', this.abort);
  }

  /** Allows the work this long. What it throws becomes the caller's reason for aborting, or one of the SDK's errors. */
  async within<Result>(ms: number, work: () => Promise<Result>): Promise<Result> {
    const expire = (): void =>
      this.controller.abort(new TimeoutError(`${this.origin} did not answer within ${ms} ms.`));
    this.timer = setTimeout(expire, Math.min(ms, LONGEST_TIMER_MS));
    try {
      return await work();
    } catch (error) {
      this.signal.throwIfAborted();
      if (error instanceof HooklaneError) throw error;
      const message = `The connection to ${this.origin} failed (${causeOf(error)}). Check that Hooklane runs there.`;
      throw new ConnectionError(message, { cause: error });
    } finally {
      clearTimeout(this.timer);
    }
  }

  /** Also closes a connection whose answer is still coming. */
  end(): void {
    this.caller?.removeEventListener('abort', this.abort);
    this.controller.abort(null);
  }
}

/** Node's fetch says only "fetch failed", and keeps the reason in `cause`. */
function causeOf(error: unknown): string {
  const { cause, message, code } = error as { cause?: unknown; message?: string; code?: string };
  return cause ? causeOf(cause) : message || (code ?? String(error));
}
