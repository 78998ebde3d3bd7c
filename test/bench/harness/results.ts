import type { ContenderName, Measurement } from './run.js';

export interface Result extends Partial<Measurement> {
  scenario: string;
  contender: ContenderName;
  round: number;
  error?: string;
}

export function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export class Results {
  readonly all: Result[] = [];

  constructor(private readonly givenFirstRow: number | undefined) {}

  of(scenario: string, contender: ContenderName) {
    return this.all.filter((result) => result.scenario === scenario && result.contender === contender);
  }

  /** The median over the rounds. NaN if it was not measured, or if any round failed. */
  figure(scenario: string, name: string, contender: ContenderName = 'hooklane') {
    const values = this.of(scenario, contender).map(({ figures }) => figures?.[name] ?? NaN);
    return values.some(Number.isNaN) ? NaN : median(values);
  }

  /** This commit's figure over the other commit's, in each round where both have it and the other's is not 0. */
  ratios(scenario: string, name: string) {
    const others = this.of(scenario, 'against');
    return this.of(scenario, 'hooklane')
      .map(
        ({ round, figures }) =>
          (figures?.[name] ?? NaN) / (others.find((other) => other.round === round)?.figures?.[name] ?? NaN),
      )
      .filter(Number.isFinite);
  }

  rate(scenario: string, contender?: ContenderName) {
    return this.figure(scenario, 'deliveries/s', contender);
  }

  /** The rate that other scenarios are compared with. */
  get firstRow() {
    return this.givenFirstRow ?? this.rate('single');
  }
}
