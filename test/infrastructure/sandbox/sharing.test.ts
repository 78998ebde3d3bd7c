import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { waitFor } from '../../support/wait.js';
import { EVENT, ownerOf, Sandbox, SANDBOX_URL, sourceOf } from './built-sandbox.js';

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
      void sandbox.transform(ownerOf('endless'), ENDLESS, EVENT).then(() => endlessRuns++);
    // One at a time: on a shared thread each would wait for a run of the endless one.
    for (let n = 0; n < 200; n++) {
      expect(await sandbox.transform(ownerOf('healthy'), IDENTITY, { ...EVENT, data: `${n}` })).toEqual({
        kind: 'data',
        data: `${n}`,
      });
    }
    expect(endlessRuns).toBeLessThan(100);
  });

  it('that have proved quick do not wait for newcomers to be found endless', async () => {
    await Promise.all(Array.from({ length: 100 }, () => sandbox.transform(ownerOf('healthy'), IDENTITY, EVENT)));
    let endlessRuns = 0;
    for (let index = 0; index < 200; index++)
      void sandbox.transform(ownerOf(`new${index}`), ENDLESS, EVENT).then(() => endlessRuns++);
    expect((await sandbox.transform(ownerOf('healthy'), IDENTITY, EVENT)).kind).toBe('data');
    expect(endlessRuns).toBeLessThan(100);
  });

  it('each get their own results when many share turns', async () => {
    const jobs = Array.from({ length: 300 }, (_, n) => ({ owner: n % 7, n }));
    const results = await Promise.all(
      jobs.map(({ owner, n }) =>
        sandbox.transform(ownerOf(`sub${owner}`), sourceOf(`return [${owner}, event.data]`), {
          ...EVENT,
          data: `${n}`,
        }),
      ),
    );
    expect(results).toEqual(jobs.map(({ owner, n }) => ({ kind: 'data', data: `[${owner},${n}]` })));
  });

  it('are all answered when the sandbox closes', async () => {
    const waiting = Array.from({ length: 50 }, () => sandbox.transform(ownerOf('endless'), ENDLESS, EVENT));
    await sandbox.close();
    const results = await Promise.all([...waiting, sandbox.transform(ownerOf('late'), IDENTITY, EVENT)]);
    expect(results).toEqual(results.map(() => ({ kind: 'error', message: expect.stringContaining('shutting down') })));
  });
});

it('shares a thread between tenants, however many subscriptions each has', async () => {
  const sandbox = new Sandbox();
  const finished: string[] = [];
  const run = (tenantId: string, id: string) =>
    sandbox.transform({ tenantId, id }, IDENTITY, EVENT).then(() => finished.push(tenantId));
  await Promise.all([...Array.from({ length: 300 }, (_, n) => run('heavy', `sub${n}`)), run('quiet', 'sub')]);
  await sandbox.close();
  expect(finished.indexOf('quiet')).toBeLessThan(5);
});

describe('the process', () => {
  it('lives until its transforms are answered, and then ends without a close', async () => {
    const { seen, closed } = node(
      `console.log((await new Sandbox().transform({ tenantId: 'a', id: 'a' }, ${JSON.stringify(IDENTITY)}, event)).data);`,
    );
    expect(await closed).toEqual([0, null]);
    expect(seen.output).toBe('{"n":1}\n');
  });

  it('does not charge a transform for time in which it could not run', async () => {
    const busy = sourceOf('const start = Date.now(); while (Date.now() - start < 20); return Date.now() - start');
    const { child, seen, closed } = node(`
      const sandbox = new Sandbox();
      for (;;) {
        const result = await sandbox.transform({ tenantId: 'a', id: 'a' }, ${JSON.stringify(busy)}, event);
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
