// The entry of a sandbox thread, and the only place that loads QuickJS.
import { parentPort, workerData } from 'node:worker_threads';
import { newQuickJSWASMModuleFromVariant, newVariant, RELEASE_SYNC, Scope } from 'quickjs-emscripten';
import { cpuMs, ownClockFile } from './cpu-clock.js';
import { type FinishedJob, type TransformJob, MEMORY_LIMIT_MIB, PROGRESS, type ThreadMessage } from './job.js';
import { runJob } from './run-job.js';
import { Stopwatch } from './stopwatch.js';

// The ES library that the project compiles against does not describe WebAssembly.
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => never };

// QuickJS's own memory limit misses small allocations, so the cap is the size of its whole memory. The engine's stack
// and tables take 5.5 MiB of that, and a page is 64 KiB. Pages that are never touched cost nothing.
const PAGES = (MEMORY_LIMIT_MIB + 5.5) * 16;

// A turn ends after the job that passes this, so that newly queued owners wait no longer.
const TURN_MS = 10;

const WARM_UP: TransformJob = {
  source: 'function transform(event) { return { ...event, words: event.type.split(/\\./).map(String) }; }',
  event: { id: '', type: 'warm.up', timestamp: 0, labels: {}, data: '[1.5,12345678901234567890]' },
};

const progress = workerData as BigInt64Array;
const clockFile = ownClockFile();
const stopwatch = new Stopwatch(clockFile, progress);
const engine = await newQuickJSWASMModuleFromVariant(
  newVariant(RELEASE_SYNC, {
    wasmMemory: new WebAssembly.Memory({ initial: PAGES, maximum: PAGES }),
  }),
);

/** If the engine itself throws, the thread ends, and the sandbox starts a sound one. */
function run(job: TransformJob, position: number): FinishedJob {
  Atomics.store(progress, PROGRESS.position, BigInt(position));
  const [wallStart, cpuStart] = [performance.now(), cpuMs(clockFile)];
  const result = Scope.withScope((scope) => runJob(engine, scope, job, stopwatch));
  stopwatch.stop();
  // The processor's clock is coarse. For a short job the wall clock is the better measure.
  const wallMs = performance.now() - wallStart;
  return { position, result, cpuMs: wallMs < TURN_MS ? wallMs : Math.min(wallMs, cpuMs(clockFile) - cpuStart + 1) };
}

function runTurn(jobs: TransformJob[]): FinishedJob[] {
  const end = performance.now() + TURN_MS;
  const finished: FinishedJob[] = [];
  for (const job of jobs) {
    finished.push(run(job, finished.length));
    if (performance.now() > end) break;
  }
  return finished;
}

function send(message: ThreadMessage): void {
  parentPort?.postMessage(message);
}

// WebAssembly is compiled as it is first called, and no transform should pay for that.
run(WARM_UP, 0);
send({ clockFile });
parentPort?.on('message', (jobs: TransformJob[]) => send(runTurn(jobs)));
