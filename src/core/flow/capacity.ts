/** What a lane's last attempt says of its endpoint. */
export type Responsiveness = 'answering' | 'unknown' | 'overloaded';

export interface CapacityLimits {
  requests: number;
  bytes: number;
}

// How full the worker may be for a lane to start its first request, and a further one. Endpoints that hang never get
// past the lower shares, so the upper ones are always there for endpoints that answer, and for newcomers.
const SHARES: Record<Responsiveness, { first: number; further: number }> = {
  answering: { first: 1, further: 0.9 },
  unknown: { first: 0.7, further: 0.3 },
  overloaded: { first: 0.4, further: 0.3 },
};

/** A worker's requests that are in flight or not yet recorded, and their bytes. */
export class InFlightCapacity {
  requests = 0;
  private bytes = 0;

  constructor(private readonly limits: CapacityLimits) {}

  tryTake(bytes: number, responsiveness: Responsiveness, laneInFlight: number): boolean {
    const share = laneInFlight === 0 ? SHARES[responsiveness].first : SHARES[responsiveness].further;
    if (this.requests >= this.limits.requests * share || this.bytes + bytes > this.limits.bytes * share) return false;
    this.requests++;
    this.bytes += bytes;
    return true;
  }

  release(bytes: number): void {
    this.requests--;
    this.bytes -= bytes;
  }
}
