import type { Results } from './results.js';
import type { ContenderName, Measurement, Run } from './run.js';

export interface Plan {
  seconds: number;
  /** A count of subscriptions or of pending deliveries, after --scale. */
  scaled(count: number): number;
  /** Publishes a second, from --rate. */
  rate: number | undefined;
  firstRow: number;
}

export interface Target {
  name: string;
  value: number;
  atLeast?: number;
  atMost?: number;
}

export interface Scenario {
  name: string;
  title(plan: Plan): string;
  /** Of publishing, by default. */
  seconds: number;
  /** Whatever --rounds says. */
  rounds?: number;
  references?: ContenderName[];
  measure(run: Run, plan: Plan): Promise<Measurement>;
  targets(results: Results): Target[];
}
