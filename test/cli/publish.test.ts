import { gzipSync } from 'node:zlib';
import { succeed, type TenantApi } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { Cli, fileWith } from './command.js';

const DATA = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542,"s":"é😊"}';
const EVENT = `{"type":"email.sent","data":${DATA}}`;

let server: Server;
let tenant: TenantApi;
let cli: Cli;

beforeAll(async () => {
  server = await startServer();
});

beforeEach(async () => {
  tenant = await server.tenant();
  cli = Cli.for(tenant);
});

const numbered = (count: number) => Array.from({ length: count }, (_, n) => `{"type":"counted","data":${n}}`);
const numbers = (count: number) => Array.from({ length: count }, (_, n) => String(n));

/** The data of the tenant's events, oldest first. */
async function stored() {
  const rows = await server.sql('SELECT data FROM hooklane.events WHERE tenant_id = $1 ORDER BY id', [tenant.id]);
  return rows.map(({ data }) => data);
}

test('an event from arguments keeps its data, and its key keeps it single', async () => {
  const args = ['publish', 'email.sent', DATA, '--label', 'region=eu=1', '--idempotency-key', 'k'];
  const { id } = await cli.json(...args);
  expect(await cli.text(...args.with(2, `@${fileWith(DATA)}`))).toBe(`Published email.sent: ${id}\n`);
  expect(await stored()).toEqual([DATA]);
  expect((await tenant.get(`/events/${id}`)).body.labels).toEqual({ region: 'eu=1' });
  expect(await cli.text('events', 'list', '--json')).toContain(`"data":${DATA}`);
});

test.each([
  ['one indented event', `\n{"type": "email.sent",\n "data": ${DATA}\n}`, 1],
  ['an array in UTF-16', Buffer.from(`\ufeff[\r\n${EVENT},\r\n${EVENT}\r\n]`, 'utf16le'), 2],
  ['a gzipped batch', gzipSync(`{\n"events": [${EVENT}, ${EVENT}]}`), 2],
  ['JSON Lines with a mark, CR LF and blank lines', `\ufeff${EVENT}\r\n\r\n${EVENT}\r\n`, 2],
])('standard input may be %s', async (_, input, count) => {
  expect(await cli.run(['publish'], input)).toMatchObject({ code: 0, stderr: '' });
  expect(await stored()).toEqual(Array(count).fill(DATA));
});

test('listed events can be published again, as new events', async () => {
  const fields = { labels: { region: ['eu'] }, timestamp: '2026-03-04T09:30:00.000Z' };
  await succeed(
    tenant.post('/events', `{"type":"a","idempotencyKey":"k","data":${DATA},${JSON.stringify(fields).slice(1)}`),
  );
  await succeed(tenant.post('/events', { type: 'b', raw: { text: 'a,b\r\n', contentType: 'text/csv' } }));
  const erased = await succeed(tenant.post('/events', { type: 'c', data: 1 }));
  await succeed(tenant.delete(`/events/${erased.id}/data`));
  const page = await tenant.get('/events?order=asc');

  for (const listed of [await cli.text('events', 'list', '--order', 'asc', '--json'), page.text]) {
    expect(await cli.run(['publish'], listed)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('Left out 1 event'),
    });
  }
  const originals = [
    { type: 'a', ...fields },
    { type: 'b', raw: { contentType: 'text/csv' }, data: 'a,b\r\n' },
  ];
  expect((await tenant.get('/events?order=asc')).body.data.slice(3)).toMatchObject([...originals, ...originals]);
  expect((await stored()).filter((data) => data === DATA)).toHaveLength(3);
});

test("trigger publishes a type's example, and says when there is none", async () => {
  await succeed(server.put('/v1/event-types/email.sent', `{"description":"Sent.","version":1.0,"example":${DATA}}`));
  await succeed(server.put('/v1/event-types/email.bare', { description: 'Bare.' }));
  const { id } = await cli.json('trigger', 'email.sent', '--label', 'region=eu');
  expect((await tenant.get(`/events/${id}`)).body).toMatchObject({ type: 'email.sent', labels: { region: 'eu' } });
  expect((await server.get('/v1/event-types/email.sent')).body.version).toBe('1.0');
  expect(await cli.error('trigger', 'email.snet')).toContain('Did you mean "email.sent"?');
  expect(await cli.error('trigger', 'email.bare')).toContain('has no example');
  expect(await stored()).toEqual([DATA]);
});

test('a long file goes in order, and again when it is published again', async () => {
  const file = fileWith(gzipSync(Buffer.from(numbered(2100).join('\r\n'), 'utf16le').swap16()));
  expect(await cli.json('publish', file)).toMatchObject({ published: 2100, duplicates: 0 });
  expect(await cli.json('publish', file, '--skip', '2098')).toMatchObject({ published: 2, skipped: 2098 });
  expect(await cli.json('publish', file, '--skip', '2099')).toMatchObject({ published: 1 });
  expect(await stored()).toEqual([...numbers(2100), '2098', '2099', '2099']);
});

test('large events are split into requests that the server takes', async () => {
  const line = `{"type":"large","data":"${'x'.repeat(3_500_000)}"}\n`;
  expect(await cli.json('publish', fileWith(line.repeat(5)))).toMatchObject({ published: 5 });
});

test.each([
  ['bad JSON', Buffer.from('{"type":"a","data":}'), /line 5002, column 20/],
  ['a wrong field', Buffer.from('{"type":"a","payload":1}'), /line 5002: payload .* "data"/],
  ['another charset', Buffer.from('{"type":"a","data":"é"}', 'latin1'), /line 5002, column 21.*--encoding/],
])('a file with %s far down stores nothing', async (_, line, message) => {
  const file = fileWith(Buffer.concat([Buffer.from(`\r\n${numbered(5000).join('\r\n')}\r\n`), line]));
  const error = await cli.error('publish', file);
  expect(error).toMatch(message);
  expect(error).toContain('Nothing was published.');
  expect(await stored()).toEqual([]);
});

test('a legacy charset is read when it is named', async () => {
  await cli.text('publish', fileWith(Buffer.from('{"type":"a","data":"é\x80"}', 'latin1')), '--encoding', 'cp1252');
  expect(await stored()).toEqual(['"é€"']);
});

test("the server's refusal names the file's line and what is stored, and the mended file resumes", async () => {
  await succeed(server.put('/v1/event-types/strict', { description: 'x', schema: { type: 'number' }, enforce: true }));
  const lines = numbered(1200);
  const bad = fileWith(`\n${lines.with(1100, '{"type":"strict","data":"text"}').join('\n')}`);
  const { code, stderr } = await cli.run(['publish', bad]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/hooklane: line 1102: data .* line 1001 \(1,000 in all\) are stored; the rest are not/);
  expect(await stored()).toEqual(numbers(1000));

  const resume = ['--resume', /--resume (\w+)/.exec(stderr)![1]];
  const other = await cli.error('publish', fileWith(EVENT), ...resume);
  expect(other).toContain('line 1 is not the event that this run stored there');
  const mended = await cli.json('publish', fileWith(lines.join('\n')), ...resume);
  expect(mended).toMatchObject({ published: 200, duplicates: 1000 });
  expect(await stored()).toEqual(numbers(1200));
});

test('a run that is interrupted between a commit and its answer resumes without duplicates', async () => {
  let batches = 0;
  const proxy = await startReceiver(async ({ method, url, bytes }, response) => {
    const { status, text } = await server.call(method, url, method === 'POST' ? bytes : undefined);
    if (method !== 'POST' || ++batches < 2) response.writeHead(status).end(text);
  });
  const file = fileWith(numbered(2100).join('\n'));
  const running = cli.start('publish', file, '--server', proxy.url, '--api-key', ADMIN_KEY);
  const run = await running.says(/--resume (\w+)\n/);
  await waitFor(() => batches === 2);
  const { code, stderr } = await running.stop('SIGINT');
  expect(code).toBe(130);
  expect(stderr).toMatch(/Interrupted\. .*line 1000 .* the next 1,000 events got no answer and may be stored/);

  expect(await cli.json('publish', file, '--resume', run)).toMatchObject({ published: 100, duplicates: 2000 });
  expect(await stored()).toEqual(numbers(2100));
});

test('a pipe is published as it comes, and a bad line says where it stopped', async () => {
  const running = cli.start('publish');
  running.process.stdin.write(`${EVENT}\n`);
  await waitFor(async () => (await stored()).length === 1);
  running.process.stdin.write('oops\n');
  const { code, stderr } = await running.ended();
  expect(code).toBe(1);
  expect(stderr).toMatch(/line 2, column 1.* line 1 \(1 in all\) are stored; the rest are not/);
});

test("a tenant's rate limit slows a run and does not end it", async () => {
  await succeed(tenant.put('', { publishRateLimit: { requests: 3, per: '1s' } }));
  await cli.text('publish', fileWith(numbered(5).join('\n')));
  expect(await stored()).toEqual(numbers(5));
});

test('a cut-off archive, an empty input and a run too old to resume are refused', async () => {
  expect(await cli.error('publish', fileWith(gzipSync(EVENT).subarray(0, -9)))).toContain('gzip stream is cut off');
  expect(await cli.error('publish')).toContain('no events in standard input');
  expect(await cli.error('publish', '--resume', `run_${'0'.repeat(26)}`)).toContain('over 24 hours ago');
  expect(await stored()).toEqual([]);
});
