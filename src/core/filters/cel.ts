import { type CelResult, type CelValue, parse, plan } from '@bufbuild/cel';
import { lengthFault, textFault } from '../json/text.js';
import { messageOf } from '../problems/message-of.js';
import { OVER_BUDGET, spendSteps, withinBudget } from './cel-budget.js';
import { expressionFault } from './cel-check.js';
import { celEnvironment } from './cel-functions.js';
import { LABEL_LISTS, testEachValue } from './cel-list-labels.js';
import { meterLoops } from './cel-loops.js';
import type { Expr } from './cel-tree.js';
import { celValueOf } from './cel-values.js';
import { hasListLabels, type Labels } from './labels.js';

// Room for a list of a hundred ids. It also bounds the work of a filter outside its loops.
const MAX_FILTER_LENGTH = 4096;

// What may be done on the event loop, in a few milliseconds: this many steps, on data of this length.
const QUICK_STEPS = 5000;
const QUICK_DATA_LENGTH = 128 * 1024;

/** What filters see of one event. Each part is built when a filter first reads it, and then shared by the rest. */
export class FilterInput {
  #labels: CelValue | undefined;
  #labelLists: CelValue | undefined;
  #data: CelValue | undefined;

  constructor(
    private readonly event: { type: string; labels: Labels; data: string },
    private readonly longestData = Infinity,
  ) {}

  get type(): string {
    return this.event.type;
  }

  get labels(): CelValue {
    return (this.#labels ??= celValueOf(JSON.stringify(this.event.labels)));
  }

  get [LABEL_LISTS](): CelValue {
    const lists = (): object =>
      Object.fromEntries(Object.entries(this.event.labels).map(([name, value]) => [name, [value].flat()]));
    return (this.#labelLists ??= celValueOf(JSON.stringify(lists())));
  }

  get data(): CelValue {
    if (this.#data !== undefined) return this.#data;
    const { data } = this.event;
    if (data.length > this.longestData) spendSteps(Infinity);
    return (this.#data = celValueOf(data));
  }

  static hasListLabels(input: FilterInput): boolean {
    return hasListLabels(input.event.labels);
  }

  /** For `Filter.evaluateQuickly`. */
  static quick(event: FilterInput['event']): FilterInput {
    return new FilterInput(event, QUICK_DATA_LENGTH);
  }
}

type Compiled = { fault: string } | { run: (input: Record<keyof FilterInput, CelValue>) => CelResult };

/** Why a text cannot be a filter, as the rest of a sentence that starts with "filter". */
export function filterFault(source: string): string | undefined {
  const filter = compile(source);
  return 'fault' in filter ? filter.fault : undefined;
}

/** A filter's answer, or the reason that it has none. */
export type FilterResult = boolean | { error: string };

/** A filter's source, which is compiled when it is first evaluated. Evaluating never throws. */
export class Filter {
  private compiled: Compiled | undefined;
  /** Apart, so that other events pay for no loop over a label's values. */
  private compiledForLists: Compiled | undefined;

  constructor(private readonly source: string) {}

  evaluate(input: FilterInput): FilterResult {
    return resultOf(this.run(input));
  }

  /** Undefined if that would take more than a few milliseconds. Otherwise the same as `evaluate`. */
  evaluateQuickly(input: FilterInput): FilterResult | undefined {
    const result = this.run(input, QUICK_STEPS);
    return result === OVER_BUDGET ? undefined : resultOf(result);
  }

  private run(input: FilterInput, steps?: number): CelResult | Error {
    const filter = FilterInput.hasListLabels(input)
      ? (this.compiledForLists ??= compile(this.source, testEachValue))
      : (this.compiled ??= compile(this.source));
    if ('fault' in filter) return new Error(`it ${filter.fault}`);

    // A missing field is routine here, and most of what its Error costs is a stack trace that nobody reads.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return withinBudget(() => filter.run(input), steps);
    } catch (error) {
      return error as Error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }
}

function resultOf(result: CelResult | Error): FilterResult {
  if (typeof result === 'boolean') return result;
  return { error: result instanceof Error ? result.message : 'it gives something other than true or false' };
}

function compile(source: string, rewrite?: (expr: Expr) => void): Compiled {
  if (source.trim() === '') return { fault: 'must not be empty. Leave it out to receive every event' };
  const unfit = lengthFault(source, MAX_FILTER_LENGTH) ?? textFault(source, { multiline: true });
  if (unfit) return { fault: unfit };
  try {
    // An editor's byte-order mark is not CEL, and a comment on the last line needs its line end.
    const expr: Expr = parse(`${source.replace(/^\ufeff/, '')}\n`).expr;
    const fault = expressionFault(expr);
    if (fault) return { fault };
    rewrite?.(expr);
    meterLoops(expr);
    return { run: plan(celEnvironment, expr) };
  } catch (error) {
    return { fault: error instanceof RangeError ? 'is nested too deeply' : syntaxFault(source, messageOf(error)) };
  }
}

function syntaxFault(source: string, message: string): string {
  const [, line, column, found] = /^<input>:(\d+):(\d+): found (.+?) but/s.exec(message) ?? [];
  if (!found) return `is not valid CEL: ${message.replace(/^<input>:(\d+):(\d+): (.*)/s, '$3 (line $1, column $2)')}`;
  // The parser stops after the last part that is whole, so the slip is there or later.
  return `is not valid CEL from line ${line ?? 1}, column ${column ?? 1} on. ${cureFor(source)}`;
}

function cureFor(source: string): string {
  const code = source.replace(/"[^"]*"|'[^']*'/g, '""');
  if (/[‘’“”]/.test(code)) return 'Use straight quotes';
  if (/[=!]==|[^=!<>]=[^=]/.test(code)) return 'Compare with == or !=';
  if (/\s(and|or)\s|\bnot\s/i.test(code)) return 'Write and, or and not as &&, || and !';
  return 'Look for a missing value, quote or bracket';
}
