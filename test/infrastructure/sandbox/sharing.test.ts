import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { FairQueue } from '../../../src/infrastructure/sandbox/fair-queue.js';
import { waitFor } from '../../support/wait.js';
import { EVENT, Sandbox, SANDBOX_URL, sourceOf } from './built-sandbox.js';

const ENDLESS = sourceOf('for (;;);');
const IDENTITY = sourceOf('return event.data');

function node(script: string) {
  const prelude = `const { Sandbox } = await import(${JSON.stringify(SANDBOX_URL)}); const event = ${JSON.stringify(EVENT)};`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', prelude + script], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const seen = { output: '' };
  child.stdout.on('data', (chunk: Buffer) => (seen.output += chunk.toString()));
  return { child, seen, closed: once(child, 'close') };
}

describe('owners', () => {
  let sandbox: InstanceType<typeof Sandbox>;
  beforeEach(() => {
    sandbox = new Sandbox();
  });
  afterEach(() => sandbox.close());

  it('are not held up by an endless transform with thousands of events queued', async () => {
    let endlessRuns = 0;
    for (let index = 0; index < 3000; index++)
      void sandbox.transform('endless', ENDLESS, EVENT).then(() => endlessRuns++);
    // One at a time: on a shared thread each would wait for a run of the endless one.
    for (let n = 0; n < 200; n++) {
      expect(await sandbox.transform('healthy', IDENTITY, { ...EVENT, data: `${n}` })).toEqual({
        kind: 'data',
        data: `${n}`,
      });
    }
    expect(endlessRuns).toBeLessThan(100);
  });

  it('that have proved quick do not wait for newcomers to be found endless', async () => {
    await Promise.all(Array.from({ length: 100 }, () => sandbox.transform('healthy', IDENTITY, EVENT)));
    let endlessRuns = 0;
    for (let index = 0; index < 200; index++)
      void sandbox.transform(`new${index}`, ENDLESS, EVENT).then(() => endlessRuns++);
    expect((await sandbox.transform('healthy', IDENTITY, EVENT)).kind).toBe('data');
    expect(endlessRuns).toBeLessThan(100);
  });

  it('each get their own results when many share turns', async () => {
    const jobs = Array.from({ length: 300 }, (_, n) => ({ owner: n % 7, n }));
    const results = await Promise.all(
      jobs.map(({ owner, n }) =>
        sandbox.transform(`sub${owner}`, sourceOf(`return [${owner}, event.data]`), { ...EVENT, data: `${n}` }),
      ),
    );
    expect(results).toEqual(jobs.map(({ owner, n }) => ({ kind: 'data', data: `[${owner},${n}]` })));
  });

  it('are all answered when the sandbox closes', async () => {
    const waiting = Array.from({ length: 50 }, () => sandbox.transform('endless', ENDLESS, EVENT));
    await sandbox.close();
    const results = await Promise.all([...waiting, sandbox.transform('late', IDENTITY, EVENT)]);
    expect(results).toEqual(results.map(() => ({ kind: 'error', message: expect.stringContaining('shutting down') })));
  });
});

it('shares a thread by time used and not by jobs queued', () => {
  const queue = new FairQueue();
  const cost: Record<string, number> = { heavy: 20, light: 1 };
  const spent: Record<string, number> = { heavy: 0, light: 0 };
  for (const owner of ['heavy', 'light']) {
    for (let index = 0; index < 1000; index++) queue.add({ owner, job: { source: '' }, resolve: () => undefined });
  }
  for (let turn = 0; turn < 420; turn++) {
    const [first] = queue.nextTurn();
    queue.settle(first, cost[first.owner]);
    spent[first.owner] += cost[first.owner];
  }
  expect(spent).toEqual({ heavy: 400, light: 400 });
});

describe('the process', () => {
  it('lives until its transforms are answered, and then ends without a close', async () => {
    const { seen, closed } = node(
      `console.log((await new Sandbox().transform('a', ${JSON.stringify(IDENTITY)}, event)).data);`,
    );
    expect(await closed).toEqual([0, null]);
    expect(seen.output).toBe('{"n":1}\n');
  });

  it('does not charge a transform for time in which it could not run', async () => {
    const busy = sourceOf('const start = Date.now(); while (Date.now() - start < 20); return Date.now() - start');
    const { child, seen, closed } = node(`
      const sandbox = new Sandbox();
      for (;;) {
        const result = await sandbox.transform('a', ${JSON.stringify(busy)}, event);
        console.log(result.message ?? (Number(result.data) >= 400 ? 'survived' : 'ran'));
      }`);
    try {
      await waitFor(() => seen.output);
      // A stop stands in for a loaded machine. It is repeated until one falls inside a transform.
      await waitFor(async () => {
        if (/survived|limit/.test(seen.output)) return true;
        child.kill('SIGSTOP');
        await pause(500);
        const printed = seen.output.length;
        child.kill('SIGCONT');
        await waitFor(() => seen.output.length > printed);
        return false;
      });
      expect(seen.output).not.toContain('limit');
    } finally {
      child.kill('SIGKILL');
      await closed;
    }
  });
});
