import type { LoggerService } from '@nestjs/common';
import { type Logger, pino } from 'pino';
import { messageOf } from '../../core/problems/message-of.js';
import { seconds } from '../../core/time/duration.js';
import { isoText } from '../../core/time/iso-text.js';
import { LogOutput } from './log-output.js';

type Fields = Record<string, unknown>;

// An outage fails the same step many times a second, and one line now and then says as much.
const REPEAT_INTERVAL = seconds(30);

/** JSON lines on standard output. They are buffered, so that a line for each attempt costs no system call. */
export class Log {
  private readonly output = new LogOutput();
  private readonly logger: Logger;
  private readonly lastWarnedAt = new Map<string, number>();

  constructor(level: string) {
    this.logger = pino(
      {
        level,
        base: { pid: process.pid },
        timestamp: () => `,"time":"${isoText(Date.now())}"`,
        formatters: { level: (label) => ({ level: label }) },
      },
      this.output,
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.logger.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.logger.warn(fields, message);
  }

  /** Only the message and stack are logged: a database error's other fields hold the statement's values. */
  error(message: string, error: unknown, fields: Fields = {}): void {
    const stack = error instanceof Error ? error.stack : undefined;
    this.logger.error({ ...fields, error: messageOf(error), stack }, message);
  }

  /** A failure that will be tried again. Repeats of it are left out for a while. */
  warnThrottled(activity: string, error: unknown): void {
    const now = performance.now();
    if (now - (this.lastWarnedAt.get(activity) ?? -Infinity) < REPEAT_INTERVAL) return;
    this.lastWarnedAt.set(activity, now);
    this.warn(`${activity} failed, and will be tried again`, { error: messageOf(error) });
  }

  /** Whole lines that another process has logged. */
  relay(lines: string): void {
    this.output.write(lines);
  }

  flush(): void {
    this.output.flush();
  }

  forNest(): LoggerService {
    return {
      log: (message: unknown) => this.logger.trace(messageOf(message)),
      warn: (message: unknown) => this.warn(messageOf(message)),
      error: (message: unknown) => this.logger.error(messageOf(message)),
    };
  }
}
