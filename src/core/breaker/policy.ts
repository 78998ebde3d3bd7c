export interface BreakerPolicy {
  failureRate: number;
  windowMs: number;
  minAttempts: number;
  failAfterMs: number;
  failOnExhaustion: boolean;
  failOnGone: boolean;
}

export const TRIP_REASONS = ['failure_rate', 'consecutive_failures', 'failing_too_long', 'gone', 'exhausted'] as const;
export type TripReason = (typeof TRIP_REASONS)[number];
