import { Injectable } from '@nestjs/common';

// Offsets below this are noise in the measurement, and following them would make time jitter.
const TOLERANCE = 2;

/** The database's time, without asking it: the system clock plus an offset that `PubSub` keeps measuring. */
@Injectable()
export class Clock {
  private offset = 0;

  now(): number {
    return Date.now() + this.offset;
  }

  date(): Date {
    return new Date(this.now());
  }

  /** The database read `databaseTime` at some moment between `askedAt` and `answeredAt` on the system clock. */
  synchronize(databaseTime: number, askedAt: number, answeredAt: number): void {
    const least = databaseTime - answeredAt;
    const most = databaseTime - askedAt;
    if (this.offset >= least - TOLERANCE && this.offset <= most + TOLERANCE) return;
    // A question reaches the database promptly, while its answer may wait for a busy event loop.
    this.offset = Math.round(most);
  }
}
