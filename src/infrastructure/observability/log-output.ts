import { destination } from 'pino';

const GATHER_MS = 100;

/**
 * Standard output, written a few times a second. Pino's own buffer measures all that it holds for each line that is
 * added, and its timer wakes an idle process.
 */
export class LogOutput {
  private readonly output = destination({ sync: false });
  private lines: string[] = [];

  constructor() {
    process.once('exit', () => this.flush());
  }

  write(line: string): void {
    if (this.lines.push(line) === 1) setTimeout(() => this.pass(), GATHER_MS).unref();
  }

  flush(): void {
    const rest = this.take();
    this.output.flushSync();
    // A write to `output` would start in the background, and the process may end before it does.
    if (rest) destination({ sync: true }).write(rest);
  }

  private pass(): void {
    const text = this.take();
    if (text) this.output.write(text);
  }

  private take(): string {
    const text = this.lines.join('');
    this.lines = [];
    return text;
  }
}
