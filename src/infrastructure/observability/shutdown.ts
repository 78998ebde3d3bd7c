import { once, setMaxListeners } from 'node:events';

/** Says that the process has been asked to stop, to whatever must wind down before the server can close. */
export class Shutdown {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;

  constructor() {
    // Every open stream listens.
    setMaxListeners(0, this.signal);
  }

  get begun(): boolean {
    return this.signal.aborted;
  }

  begin(): void {
    this.controller.abort();
  }

  async whenBegun(): Promise<void> {
    if (!this.begun) await once(this.signal, 'abort');
  }

  /** npm passes on a Ctrl-C that the terminal has already sent, so a second signal does not mean "hurry". */
  onSignals(): this {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => this.begin());
    return this;
  }
}
