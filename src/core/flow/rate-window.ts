import { seconds } from '../time/duration.js';

export interface Rate {
  requests: number;
  perMs: number;
}

/** Requests that were sent no later than `at`. */
export interface SentRequests {
  at: number;
  count: number;
}

// Requests are remembered in this many steps of the window, each rounded up, so the memory is small at any rate.
const STEPS = 50;
// A request arrives a little after it is counted, the first on a connection most of all.
const ARRIVAL_MARGIN = 20;
// How long a reservation lasts: a busy lane writes one about this often.
const RESERVATION_TIME = seconds(1);

/**
 * Keeps a lane to at most `requests` in any span of `perMs`, even across a crash. Requests are reserved in the lane's
 * row before they are sent, and whoever takes the lane over counts the whole reservation as spent.
 */
export class RateWindow {
  private reserved: SentRequests = { at: 0, count: 0 };
  /** Allowed, and still being prepared. */
  private taken = 0;

  constructor(private spent: SentRequests[] = []) {}

  /** The earliest time at which one more request may go. */
  opensAt(rate: Rate, now: number): number {
    return this.available(rate, now) > 0 ? now : (this.spent[0]?.at ?? now) + rate.perMs;
  }

  hasReservation(now: number): boolean {
    return this.reserved.count > 0 && now < this.reserved.at;
  }

  /** It may be used once the `snapshot` that follows has been stored. */
  reserve(rate: Rate, waiting: number, now: number): void {
    const usual = Math.ceil((rate.requests * RESERVATION_TIME) / rate.perMs);
    const count = Math.min(this.available(rate, now), Math.max(waiting, usual));
    this.reserved = { at: now + RESERVATION_TIME, count };
  }

  cancelReservation(): void {
    this.reserved = { at: 0, count: 0 };
  }

  take(): void {
    this.reserved.count--;
    this.taken++;
  }

  /** A request that was taken has been prepared. If it goes, `spend` follows at once. */
  giveBack(): void {
    this.taken--;
  }

  spend(rate: Rate, now: number): void {
    const step = Math.ceil(rate.perMs / STEPS);
    const at = Math.ceil((now + ARRIVAL_MARGIN) / step) * step;
    const last = this.spent.at(-1);
    if (last && last.at >= at) last.count++;
    else this.spent.push({ at, count: 1 });
  }

  snapshot(): SentRequests[] {
    const promised = { at: this.reserved.at, count: this.reserved.count + this.taken };
    return promised.count > 0 ? [...this.spent, promised] : this.spent;
  }

  private available(rate: Rate, now: number): number {
    this.spent = this.spent.filter(({ at }) => at + rate.perMs > now);
    return this.spent.reduce((left, { count }) => left - count, rate.requests - this.taken);
  }
}
