// The entry of the thread that evaluates costly filters.
import { parentPort } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import { Filter, FilterInput, type FilterResult } from '../../core/filters/cel.js';
import type { RoutableEvent } from '../../core/filters/router.js';

export interface FilterTurn {
  /** The same in every turn for one event, whose data then need not be taken apart again. */
  jobId: number;
  event: RoutableEvent;
  sources: string[];
}

// A turn ends after the filter that passes this, so that other tenants wait no longer.
const TURN_MS = 20;

const filters = new LRUCache<string, Filter>({
  maxSize: 1_000_000,
  sizeCalculation: (_filter, source) => source.length + 1,
  memoMethod: (source) => new Filter(source),
});
const inputs = new LRUCache<number, FilterInput>({ max: 4 });

/** The results of the first filters: at least one. */
function runTurn({ jobId, event, sources }: FilterTurn): FilterResult[] {
  const input = inputs.get(jobId) ?? new FilterInput(event);
  const end = performance.now() + TURN_MS;
  const results: FilterResult[] = [];
  for (const source of sources) {
    results.push(filters.memo(source).evaluate(input));
    if (performance.now() > end) break;
  }
  inputs.set(jobId, input);
  return results;
}

parentPort?.on('message', (turn: FilterTurn) => parentPort?.postMessage(runTurn(turn)));
