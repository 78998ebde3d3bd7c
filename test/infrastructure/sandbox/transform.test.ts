import fc from 'fast-check';
import { document, SEEDED } from '../../core/json/documents.js';
import { EVENT, ownerOf, Sandbox, sourceOf } from './built-sandbox.js';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

const run = (body: string, data = EVENT.data) =>
  sandbox.transform(ownerOf('sub_1'), sourceOf(body), { ...EVENT, data });
const gives = (data: string) => ({ kind: 'data', data });
const fails = (message: string) => ({ kind: 'error', message: expect.stringContaining(message) });

describe('a transform', () => {
  it('is given the whole event', async () => {
    expect(await run('return event')).toEqual(
      gives(
        '{"id":"evt_1","type":"email.sent","timestamp":"1970-01-01T00:00:00.000Z","labels":{"region":"eu"},"data":{"n":1}}',
      ),
    );
  });

  it('skips with null, and with no other empty value', async () => {
    expect(await run('return null')).toEqual({ kind: 'skip' });
    for (const value of ['false', '0', '""']) expect(await run(`return ${value}`)).toEqual(gives(value));
  });

  it('can pass any data through with its meaning intact', async () => {
    await fc.assert(
      fc.asyncProperty(document, async ({ minified }) => {
        const result: any = await run('return [event.data]', minified);
        expect(JSON.stringify(JSON.parse(result.data))).toBe(JSON.stringify([JSON.parse(minified)]));
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });

  it('keeps a NUL, an emoji and a lone surrogate', async () => {
    const data = '{"s":"a\\u0000b","z":"é😊","half":"\\ud800"}';
    expect(await run('return event.data', data)).toEqual(gives(data));
  });

  it('can reach nothing outside', async () => {
    const names = ['process', 'require', 'fetch', 'setTimeout', 'std', 'os', 'WebAssembly', 'XMLHttpRequest'];
    const body = `const top = event.constructor.constructor('return this')(); return ${JSON.stringify(names)}.filter((name) => name in top)`;
    expect(await run(body)).toEqual(gives('[]'));
  });

  it('finds nothing that an earlier one left', async () => {
    const body = 'const found = [globalThis.left, [].left]; globalThis.left = Array.prototype.left = 1; return found';
    for (let time = 0; time < 3; time++) expect(await run(body)).toEqual(gives('[null,null]'));
  });

  it.each([
    ['\r\n\r\nreturn event.data.a.b', "failed at line 3: TypeError: cannot read property 'b' of undefined"],
    ['\nthrow new Error("no\\n\\u001b\\0luck\\ud800")', 'failed at line 2: Error: no luck '],
    ['throw { code: 7 }', 'failed: {"code":7}'],
    ['return transform(event)', 'stack overflow'],
    ['event.data.n++', 'returned nothing'],
    ['return (async () => 1)()', 'cannot be async'],
    ['event.data.self = event.data; return event.data', 'circular'],
    ['let a = []; for (let i = 0; i < 128; i++) a = [a]; return a', '128 levels'],
  ])('fails readably for %j', async (body, message) => {
    expect(await run(body)).toEqual(fails(message));
  });

  it('has a long message cut short', async () => {
    const result: any = await run('throw new Error("x".repeat(100000))');
    expect(result.message.length).toBeLessThan(600);
  });
});

describe('large integers', () => {
  const data =
    '{"id":8202522731445525542,"low":-9007199254740993,"safe":9007199254740991,"text":"8202522731445525542"}';

  it('come in as BigInts and go out with every digit', async () => {
    expect(await run('return event.data', data)).toEqual(gives(data));
    expect(await run('return Object.values(event.data).map((value) => typeof value)', data)).toEqual(
      gives('["bigint","bigint","number","string"]'),
    );
    expect(await run('return event.data + 1n', '8202522731445525542')).toEqual(gives('8202522731445525543'));
  });

  it('fail the transform sooner than be rounded', async () => {
    expect(await run('return [Number(event.data.id)]', data)).toEqual(fails('too large to be exact'));
    expect(await run('return JSON.parse(event.data.text)', data)).toEqual(fails('too large to be exact'));
    expect(await run('return event.data.id + 1', data)).toEqual(fails('Integers past 2^53 are BigInts'));
  });

  it('are not confused with floating-point numbers', async () => {
    expect(await run('return event.data', '[1e18,0.12345678901234566]')).toEqual(
      gives('[1000000000000000000,0.12345678901234566]'),
    );
  });
});

describe('the limits', () => {
  it.each([
    ['an endless loop', 'for (;;);'],
    ['a loop that catches errors', 'for (;;) try { for (;;); } catch {}'],
    ['a backtracking pattern', 'return /^(a+)+$/.test("a".repeat(60) + "b")'],
    ['a built-in that cannot be interrupted', 'return Array.prototype.indexOf.call({ length: 2 ** 50 }, 1)'],
  ])('stop %s, and the next event runs', async (_name, body) => {
    const results = await Promise.all([run('return 1'), run(body), run('return 3')]);
    expect(results).toEqual([gives('1'), fails('limit of 100 ms'), gives('3')]);
  });

  it('allow 30 MiB and not 33, however often memory has run out before', async () => {
    const hold = (mib: number) => run(`return Array.from({ length: ${mib} }, () => new ArrayBuffer(2 ** 20)).length`);
    for (let time = 0; time < 5; time++) expect(await hold(33)).toEqual(fails('32 MiB'));
    expect(await hold(30)).toEqual(gives('30'));
  });

  it('count small allocations too', async () => {
    const body = 'const most = new ArrayBuffer(31 * 2 ** 20); for (let list = null; ; ) list = { list, most }';
    expect(await run(body)).toEqual(fails('32 MiB'));
    expect(await run('return 1')).toEqual(gives('1'));
  });

  it('let 4 MiB in and out, and no more out', async () => {
    const data = `"${'a'.repeat(4 * 1024 * 1024 - 2)}"`;
    const result: any = await run('return event.data', data);
    expect(result.message).toBeUndefined();
    expect(result.data === data).toBe(true);
    expect(await run('return [event.data]', data)).toEqual(fails('limit of 4 MiB'));
  });
});

describe('saving a transform', () => {
  it.each([
    'function transform(event) { return event.data.only.known.later; }',
    'const transform = ({ data }) => data // no final newline',
    '\ufeff"use strict";\r\nfunction transform() {}\r\n',
  ])('accepts %j', async (source) => {
    expect(await sandbox.sourceFault('acme', source)).toBeUndefined();
  });

  it.each([
    ['function transform() {\n  return 1 2;\n}', /^failed at line 2: SyntaxError/],
    ['function handler() {}', /^must define a function named transform/],
    ['const transform = 5', /^must define/],
    ['', /^must define/],
    ['async function transform() {}', /cannot be async/],
    ['export default function transform() {}', /no import, export or require/],
    ['const _ = require("lodash")', /no import, export or require/],
    ['function transform() { return "\0"; }', /NUL/],
    ['for (;;);', /^ran past its limit of 100 ms/],
    [' '.repeat(65_537), /65,536 characters/],
  ])('names its fault (%#)', async (source, fault) => {
    expect(await sandbox.sourceFault('acme', source)).toMatch(fault);
  });
});
