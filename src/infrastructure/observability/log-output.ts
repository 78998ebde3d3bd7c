import { destination } from 'pino';

const GATHER_MS = 100;
// Lines that wait through two young collections are moved to the old heap, which costs more than writing them.
const MOST_LINES = 64;

/**
 * Standard output, written many lines at a time. Pino's own buffer measures all that it holds for each line that is
 * added, and its timer wakes an idle process.
 */
export class LogOutput {
  private readonly output = destination({ sync: false });
  private lines: string[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor() {
    process.once('exit', () => this.flush());
  }

  write(line: string): void {
    if (this.lines.push(line) === 1) this.timer = setTimeout(() => this.pass(), GATHER_MS).unref();
    else if (this.lines.length === MOST_LINES) this.pass();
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
    clearTimeout(this.timer);
    return text;
  }
}
