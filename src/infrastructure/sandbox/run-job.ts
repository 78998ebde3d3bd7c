import { randomUUID } from 'node:crypto';
import type { QuickJSContext, QuickJSHandle, QuickJSWASMModule, Scope } from 'quickjs-emscripten';
import { minifyJson, MAX_NESTING } from '../../core/json/minify.js';
import { DESCRIBE_ERROR_SOURCE, RUN_TRANSFORM_SOURCE } from './guest-code.js';
import { transformFailure, MEMORY_LIMIT_MIB, TIME_LIMIT_MS, TOO_SLOW } from './job.js';
import type { TransformJob, TransformEvent, TransformResult } from './job.js';
import { markLargeIntegers, roundedInteger, unmarkLargeIntegers } from './large-integers.js';
import type { Stopwatch } from './stopwatch.js';

// As for a published event, so that a result fits wherever the event would have.
const MAX_OUTPUT_MIB = 4;
const MAX_OUTPUT_BYTES = MAX_OUTPUT_MIB * 1024 * 1024;

// Reading the event and writing the result are not the transform's work, and for 4 MiB take longer than it may.
const CONVERSION_MS = 2000;

// About a thousand calls deep, and well inside the thread's own stack.
const STACK_BYTES = 256 * 1024;

const FILE_NAME = 'transform.js';
const LINE = /transform\.js:(\d+)/;

const OUT_OF_MEMORY = `ran past its limit of ${MEMORY_LIMIT_MIB} MiB of memory, which includes the event`;
const ASYNC = 'cannot be async or return a promise, as there is nothing to wait for';
const TOO_LARGE = `returned more than the limit of ${MAX_OUTPUT_MIB} MiB`;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^TypeError: .*bigint/i, 'Integers past 2^53 are BigInts: use String(id), or write 1n for 1'],
  [
    /keyword: export|'(require|module|exports)' is not/,
    'A transform is a plain script, with no import, export or require',
  ],
  [/'(console|fetch|setTimeout)' is not/, 'A transform has no I/O and no timers'],
];

/** The transform's fault, as the rest of a sentence. Any other error leaves the engine in doubt. */
class Fault extends Error {}

/** Runs a job in a runtime of its own, so that nothing of it is left for the next. */
export function runJob(
  engine: QuickJSWASMModule,
  scope: Scope,
  job: TransformJob,
  stopwatch: Stopwatch,
): TransformResult {
  const runtime = scope.manage(engine.newRuntime());
  runtime.setMaxStackSize(STACK_BYTES);
  runtime.setInterruptHandler(() => stopwatch.isOverdue());
  const run = new TransformRun(scope.manage(runtime.newContext()), scope, stopwatch);
  try {
    return job.event ? run.transform(job.source, job.event) : run.check(job.source);
  } catch (error) {
    if (error instanceof Fault) return transformFailure(error.message);
    throw error;
  }
}

class TransformRun {
  constructor(
    private readonly context: QuickJSContext,
    private readonly scope: Scope,
    private readonly stopwatch: Stopwatch,
  ) {}

  check(source: string): TransformResult {
    this.stopwatch.allow(TIME_LIMIT_MS);
    this.load(source);
    if (this.context.getString(this.evaluate('transform[Symbol.toStringTag]')) === 'AsyncFunction')
      throw new Fault(ASYNC);
    return { kind: 'skip' };
  }

  transform(source: string, { id, type, timestamp, labels, data }: TransformEvent): TransformResult {
    const marker = `${randomUUID()}:`;
    const input = markLargeIntegers(data, marker);
    const envelope = JSON.stringify({ id, type, timestamp: new Date(timestamp), labels });

    this.stopwatch.allow(CONVERSION_MS);
    const texts = [envelope, input, marker].map((text) => this.scope.manage(this.context.newString(text)));
    const callTransform = this.call(this.evaluate(RUN_TRANSFORM_SOURCE), ...texts);
    // The transform may need the room that the event's text takes.
    for (const text of texts) text.dispose();

    this.stopwatch.allow(TIME_LIMIT_MS);
    this.load(source);
    const writeResult = this.call(callTransform);

    this.stopwatch.allow(CONVERSION_MS);
    const output = this.outputOf(this.call(writeResult));
    this.stopwatch.stop();
    return output === null ? { kind: 'skip' } : { kind: 'data', data: checkedOutput(output, input, marker) };
  }

  private load(source: string): void {
    // QuickJS counts only LF as the end of a line.
    this.evaluate(source.replace(/\r\n?/g, '\n'), FILE_NAME);
    if (this.context.getString(this.evaluate('typeof transform')) !== 'function') {
      throw new Fault('must define a function named transform, as in function transform(event) { return event.data; }');
    }
  }

  private outputOf(written: QuickJSHandle): string | null {
    if (this.context.sameValue(written, this.context.null)) return null;
    const type = this.context.typeof(written);
    if (type === 'number') throw new Fault(ASYNC);
    if (type !== 'string') throw new Fault('returned nothing. Return the new data, or null to skip the event');
    const output = this.context.getString(written);
    // No JSON is empty: there was no room to copy it out.
    if (output === '') throw new Fault(OUT_OF_MEMORY);
    return output;
  }

  private evaluate(code: string, fileName = 'hooklane'): QuickJSHandle {
    return this.valueOf(this.context.evalCode(code, fileName, { type: 'global' }));
  }

  private call(func: QuickJSHandle, ...args: QuickJSHandle[]): QuickJSHandle {
    return this.valueOf(this.context.callFunction(func, this.context.undefined, args));
  }

  private valueOf(result: ReturnType<QuickJSContext['evalCode']>): QuickJSHandle {
    this.scope.manage(result);
    if (this.stopwatch.isOverdue()) throw new Fault(TOO_SLOW);
    if (result.error) throw new Fault(this.describe(result.error));
    return result.value;
  }

  private describe(thrown: QuickJSHandle): string {
    const { context, scope } = this;
    const describer = scope.manage(context.evalCode(DESCRIBE_ERROR_SOURCE));
    // With no room for an Error, QuickJS throws null.
    if (describer.error || context.sameValue(thrown, context.null)) return OUT_OF_MEMORY;
    const described = scope.manage(context.callFunction(describer.value, context.undefined, thrown));
    if (described.error) return 'threw a value that cannot be shown. Throw an Error';

    const [text = '', stack = ''] = (JSON.parse(context.getString(described.value)) as unknown[]).map(String);
    if (/^InternalError: (out of memory|string too long)/.test(text)) return OUT_OF_MEMORY;
    const line = LINE.exec(stack)?.[1];
    // The message is stored and shown in terminals, so it stays one line of plain text.
    const shown = text.slice(0, 500).replace(/[\p{Cc}\p{Cs}]+/gu, ' ');
    const hint = HINTS.find(([symptom]) => symptom.test(text))?.[1];
    return `failed${line ? ` at line ${line}` : ''}: ${shown}${hint ? `. ${hint}` : ''}`;
  }
}

function checkedOutput(markedOutput: string, markedInput: string, marker: string): string {
  const output = unmarkLargeIntegers(markedOutput, marker);
  if (Buffer.byteLength(output) > MAX_OUTPUT_BYTES) throw new Fault(TOO_LARGE);
  const rounded = roundedInteger(markedOutput, markedInput);
  if (rounded) {
    throw new Fault(`returned the Number ${rounded}, which is too large to be exact. Keep it a BigInt or a string`);
  }
  try {
    return minifyJson(output);
  } catch {
    throw new Fault(`returned data that is nested deeper than the limit of ${MAX_NESTING} levels`);
  }
}
