import { jest } from '@jest/globals';
import { Log } from '../../../src/infrastructure/observability/log.js';
import { PeriodicTask } from '../../../src/infrastructure/observability/periodic-task.js';

const log = new Log('silent');

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** A task that takes `durationMs`, and the times at which it began. */
function started(intervalMs, durationMs = 0) {
  const runs = [];
  const task = new PeriodicTask('Testing', intervalMs, log, async () => {
    runs.push(performance.now());
    if (durationMs > 0) await new Promise((resolve) => setTimeout(resolve, durationMs));
  });
  task.start();
  return { task, runs };
}

test('tasks that were started at different times wake together', async () => {
  await jest.advanceTimersByTimeAsync(130);
  const often = started(500, 20);
  await jest.advanceTimersByTimeAsync(210);
  const seldom = started(1000);
  await jest.advanceTimersByTimeAsync(1700);

  expect(often.runs).toEqual([130, 500, 1000, 1500, 2000]);
  expect(seldom.runs).toEqual([340, 1000, 2000]);
});

test('a run that outlasts its interval is followed at the next multiple', async () => {
  const { runs } = started(500, 700);
  await jest.advanceTimersByTimeAsync(2100);

  expect(runs).toEqual([0, 1000, 2000]);
});

test('calls for a run during one make a single run straight after it', async () => {
  const { task, runs } = started(500, 100);
  await jest.advanceTimersByTimeAsync(30);
  task.runSoon();
  task.runSoon();
  await jest.advanceTimersByTimeAsync(500);

  expect(runs).toEqual([0, 100, 500]);
});
