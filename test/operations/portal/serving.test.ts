import type { Server } from '../../support/server.js';
import { startServer } from '../../support/use-server.js';

let server: Server;
const get = (path: string, headers = {}) => server.as(undefined).call('GET', path, undefined, headers);

beforeAll(async () => {
  server = await startServer({ HOOKLANE_FRAME_ANCESTORS: 'https://app.example.com,https://*.example.org' });
});

test.each([
  '/',
  '/tenants',
  '/tenants/a%2Fb/endpoints/sub_1?delivery=evt_1',
  '/keys',
  '/catalog',
  '/notifications',
  '/audit',
  '/branding',
  '/sign-in',
])('%s is the portal, for anyone', async (path) => {
  const { status, headers, text } = await get(path);
  expect([status, headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  expect(new URL(/<script[^>]* src="([^"]+)"/.exec(text)![1], server.url + path).pathname).toMatch(/^\/assets\//);
});

test('the page has a strict policy with a new nonce each time, and no inline script', async () => {
  const [{ headers, text }, second] = [await get('/'), await get('/')];
  const nonce = /nonce="([\w+/=]{22,})"/.exec(text)![1];
  expect(second.text).not.toContain(nonce);
  expect(Object.fromEntries(headers)).toMatchObject({
    'content-security-policy':
      `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; font-src 'self'; img-src 'self' data:; ` +
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors https://app.example.com https://*.example.org",
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-store',
  });
  expect(text.match(/<script[^>]*>[^<]*/g)).toEqual([expect.stringMatching(/ src="\.\/assets\/[^"]+">$/)]);
});

test("the page's files are cached for good, and compressed for a client that accepts it", async () => {
  const paths = (await get('/')).text.match(/\/assets\/[^"]+/g)!;
  const types = new Set();
  for (const path of paths) {
    const [zipped, plain] = [await get(path), await get(path, { 'accept-encoding': 'gzip;q=0, identity' })];
    expect(Object.fromEntries(zipped.headers)).toMatchObject({
      'cache-control': 'public, max-age=31536000, immutable',
      'content-encoding': 'gzip',
      'x-content-type-options': 'nosniff',
    });
    expect([plain.headers.get('content-encoding'), plain.text === zipped.text]).toEqual([null, true]);
    types.add(plain.headers.get('content-type')?.split(';')[0]);
  }
  expect(types).toEqual(new Set(['text/javascript', 'text/css', 'image/svg+xml']));
});

test.each([
  '/v1/nothing',
  '/v1/tenants/default/nothing',
  '/nothing',
  '/assets/nothing.js',
  '/assets/..%2F..%2Fsrc%2Fmain.js',
  '/assets/%252e%252e%252findex.html',
])('%s is a 404 problem, even for a browser', async (path) => {
  const { status, headers, body } = await get(path, { accept: 'text/html' });
  expect([status, body.code]).toEqual([404, 'route_not_found']);
  expect(headers.get('content-type')).toContain('application/problem+json');
});

test('a worker serves none of it', async () => {
  const [asset] = /\/assets\/[^"]+/.exec((await get('/')).text)!;
  const worker = await startServer({ ...server.env, HOOKLANE_ROLE: 'worker' });
  for (const path of ['/', '/tenants/default', asset]) expect((await worker.get(path)).status).toBe(404);
});
