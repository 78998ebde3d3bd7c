import { SingleBar } from 'cli-progress';
import { seconds } from '../../core/time/duration.js';
import { printNote } from './output.js';

// Often enough to show life in a log, and seldom enough not to fill it.
const LINE_INTERVAL = seconds(5);

/** Progress on standard error: a bar in a terminal, and elsewhere a line now and then. */
export class Progress {
  private bar: SingleBar | undefined;
  private lastLineAt = performance.now();

  /** `unit` follows the count, as in "events published". */
  constructor(private readonly unit: string) {}

  update(done: number, total: number | undefined): void {
    const ofTotal = total === undefined ? '' : ` of ${total.toLocaleString('en')}`;
    const text = `${done.toLocaleString('en')}${ofTotal} ${this.unit}`;
    if (process.stderr.isTTY) {
      this.bar ??= startBar(total, text);
      this.bar.update(done, { text });
    } else if (performance.now() - this.lastLineAt >= LINE_INTERVAL) {
      this.lastLineAt = performance.now();
      printNote(text);
    }
  }

  /** Takes the bar away, until the next update. */
  clear(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

function startBar(total: number | undefined, text: string): SingleBar {
  const bar = new SingleBar({
    format: total ? '{bar} {percentage}%  {text}' : '{text}',
    barsize: 30,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    stream: process.stderr,
    clearOnComplete: true,
    // Otherwise it turns the terminal's wrapping off, which a killed process would leave so.
    linewrap: true,
  });
  bar.start(total ?? 0, 0, { text });
  return bar;
}
