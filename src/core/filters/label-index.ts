import { type LabelFilter, type Labels, type LabelValue, matchesLabels } from './labels.js';

interface Indexed {
  labels: LabelFilter | null;
  filter: string | null;
}

/** Files each route under one of the labels that it asks for, so that an event meets only routes that may want it. */
export class LabelIndex<T extends Indexed> {
  readonly hasFilters: boolean;
  private readonly unlabelled: T[] = [];
  private readonly unlabelledPositions: number[] = [];
  /** By a label's name and then its value, the positions of the routes filed there. */
  private readonly positions = new Map<string, Map<string, number[]>>();

  constructor(private readonly routes: readonly T[]) {
    this.hasFilters = routes.some(({ filter }) => filter !== null);
    const variety = varietyByName(routes);
    routes.forEach((route, position) => {
      // The label with the most values among all routes tells them apart best: an account, sooner than a region.
      const [best] = Object.entries(route.labels ?? {}).sort(
        ([a], [b]) => (variety.get(b)?.size ?? 0) - (variety.get(a)?.size ?? 0),
      );
      if (best) {
        this.file(position, ...best);
      } else {
        this.unlabelled.push(route);
        this.unlabelledPositions.push(position);
      }
    });
  }

  holdsExactly(routes: readonly T[]): boolean {
    return routes.length === this.routes.length && routes.every((route, position) => route === this.routes[position]);
  }

  match(labels: Labels): readonly T[] {
    if (this.positions.size === 0) return this.unlabelled;
    const found = Object.entries(labels).flatMap(([name, value]) => this.filedUnder(name, value));
    if (found.length === 0) return this.unlabelled;

    const matching: T[] = [];
    for (const position of found.concat(this.unlabelledPositions).sort((a, b) => a - b)) {
      const route = this.routes[position];
      if (route && matchesLabels(route.labels, labels)) matching.push(route);
    }
    return matching;
  }

  private filedUnder(name: string, value: LabelValue): number[] {
    const byValue = this.positions.get(name);
    if (typeof value === 'string') return byValue?.get(value) ?? [];
    // A route that wants several of the values must still match once.
    return [...new Set(value.flatMap((each) => byValue?.get(each) ?? []))];
  }

  private file(position: number, name: string, wanted: string | string[]): void {
    const byValue = this.positions.get(name) ?? new Map<string, number[]>();
    this.positions.set(name, byValue);
    for (const value of new Set([wanted].flat())) {
      const filed = byValue.get(value);
      if (filed) filed.push(position);
      else byValue.set(value, [position]);
    }
  }
}

function varietyByName(routes: readonly Indexed[]): Map<string, Set<string>> {
  const variety = new Map<string, Set<string>>();
  for (const [name, wanted] of routes.flatMap(({ labels }) => Object.entries(labels ?? {}))) {
    const values = variety.get(name) ?? new Set();
    for (const value of [wanted].flat()) values.add(value);
    variety.set(name, values);
  }
  return variety;
}
