import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { applicationWith, compile, generatePrismaClient, LIBRARIES, NEST_11, NEST_12 } from './application.js';
import { pack, projectWith, ROOT, run } from './project.js';
import { writeSnippets } from './snippets.js';

const EXPORTS = [
  'ApiError',
  'ConnectionError',
  'Hooklane',
  'HooklaneError',
  'MultiTenantHooklane',
  'PublisherError',
  'RawJson',
  'TimeoutError',
  'VerificationError',
  'answerChallenge',
  'publishInTransaction',
  'stringifyJson',
  'verify',
  'verifySignature',
];

const PROGRAM = `
  const secret = 'whsec_' + Buffer.alloc(24, 1).toString('base64');
  const body = '{"id":"evt_1","type":"a","timestamp":"2030-01-31T09:30:00Z","data":8202522731445525542}';
  const now = Math.floor(Date.now() / 1000);
  const signature = crypto.createHmac('sha256', Buffer.alloc(24, 1)).update('evt_1.' + now + '.' + body).digest('base64');
  const headers = { 'webhook-id': 'evt_1', 'webhook-timestamp': String(now), 'webhook-signature': 'v1,' + signature };
  const signed = testing.signRequest(sdk.verify(body, headers, secret), secret);
  const [{ data }] = sdk.verify(signed.body, signed.headers, secret);
  new sdk.Hooklane({ url: process.argv[2], apiKey: 'key' })
    .publish({ type: 'a', data })
    .then(({ id }) => console.log(JSON.stringify({ id, exports: Object.keys(sdk).sort() })));`;

const TYPED_PROGRAM = `
  import { Hooklane, MultiTenantHooklane, publishInTransaction, RawJson, type SqlClient, type Subscription, verify } from '@hooklane/sdk';
  import { FakeHooklane, signRequest } from '@hooklane/sdk/testing';
  import { mountPortal } from '@hooklane/sdk/embed';

  export const mount = () => mountPortal(document.body, { getLink: () => hooklane.portalLinks.create() }).setTheme('dark');

  interface Events {
    'order.paid': { total: number };
    'user.left': { name: string };
  }
  const hooklane = new Hooklane<Events>({ url: 'http://127.0.0.1:7420', apiKey: 'key' });

  export async function use(client: SqlClient, request: Request): Promise<unknown[]> {
    await hooklane.publish({ type: 'order.paid', data: { total: 1 } });
    await hooklane.publishBatch([{ type: 'user.left', data: new RawJson('{}') }]);
    await publishInTransaction(client, { type: 'anything', data: 1 });
    // @ts-expect-error
    await hooklane.publish({ type: 'order.paid', data: { name: 'a' } });
    // @ts-expect-error
    await hooklane.publisher().publish({ type: 'unknown', data: {} });
    // @ts-expect-error
    await hooklane.subscriptions.create({ name: 'No URL' });
    // @ts-expect-error
    await hooklane.deliveries.list('sub_1', { status: 'lost' });
    const many = new MultiTenantHooklane<Events>({ url: 'http://127.0.0.1:7420', apiKey: 'key' });
    const left = { type: 'user.left', data: { name: 'a' } } as const;
    await many.forTenant('acme').publishInTransaction(client, left);
    await many.publisher().publish(left, { tenant: 'acme' });
    await many.subscriptions.listAcrossTenants();
    // @ts-expect-error
    await many.publisher().publish(left);
    // @ts-expect-error
    await many.publish(left);
    // @ts-expect-error
    await many.subscriptions.list();
    // @ts-expect-error
    many.forTenant(request.headers.get('x-account') ?? undefined);
    const fake = new FakeHooklane<Events>();
    fake satisfies typeof hooklane;
    fake.server.stub('createPortalLink', ({ path }) => ({ url: path.tenant }));
    fake.server.stub('deleteTenant', () => {});
    // @ts-expect-error
    fake.server.stub('createPortalLink', () => ({ url: 1 }));
    await fetch('/webhooks', signRequest(fake.published, 'secret'));
    // @ts-expect-error
    signRequest<Events>({ type: 'order.paid', data: { name: 'a' } }, 'secret');
    const subscription: Subscription = await hooklane.subscriptions.create({ url: 'https://example.com' });
    const texts: string[] = [];
    for await (const { data } of hooklane.events.list({ since: new Date() })) texts.push(data.text);
    const [event] = verify<Events>(await request.arrayBuffer(), request.headers, 'secret');
    const total: number = event.type === 'order.paid' ? event.data.total : event.data.name.length;
    return [subscription, texts, total];
  }`;

let tarball: string;
let project: string;
const write = (name: string, text: string) => writeFileSync(path.join(project, name), text);

beforeAll(async () => {
  tarball = await pack(path.join(ROOT, 'sdk'));
  project = await projectWith(tarball);
});

test('the packed SDK brings one dependency', () => {
  const installed = readdirSync(path.join(project, 'node_modules')).filter((name) => !name.startsWith('.'));
  expect(installed).toEqual(['@hooklane', 'standardwebhooks']);
});

test.each([
  [
    'import',
    'program.mjs',
    `import * as sdk from '@hooklane/sdk'; import * as testing from '@hooklane/sdk/testing'; import crypto from 'node:crypto';`,
  ],
  [
    'require',
    'program.cjs',
    `const sdk = require('@hooklane/sdk'), testing = require('@hooklane/sdk/testing'), crypto = require('node:crypto');`,
  ],
])('it verifies and publishes from %s', async (_, file, imports) => {
  const receiver = await startReceiver((_request, response) => void response.writeHead(202).end('{"id":"evt_2"}'));
  write(file, imports + PROGRAM);
  // Without the flag, `require` would also load an ES module.
  const printed = await run(project, process.execPath, '--no-experimental-require-module', file, receiver.url);
  expect(JSON.parse(printed)).toEqual({ id: 'evt_2', exports: EXPORTS });
  expect(receiver.requests[0].body).toContain('"data":8202522731445525542');
});

test("its types compile both ways without Node's, and refuse wrong events", async () => {
  const files = ['typed.mts', 'typed.cts'];
  for (const file of files) write(file, TYPED_PROGRAM);
  const compilerOptions = {
    strict: true,
    module: 'node16',
    target: 'es2022',
    types: [],
    noEmit: true,
    skipLibCheck: false,
  };
  write('tsconfig.json', JSON.stringify({ compilerOptions, files }));
  expect(await run(project, process.execPath, path.join(ROOT, 'node_modules/typescript/bin/tsc'))).toBe('');
});

test('apart from the NestJS module, it imports nothing that a browser lacks', () => {
  const folder = path.join(project, 'node_modules/@hooklane/sdk/dist/esm');
  const imported = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.js') && !file.startsWith('nestjs'))
    .flatMap((file) => [
      ...readFileSync(path.join(folder, file), 'utf8').matchAll(/(?:from |import[ (])'([^.'][^']*)'/g),
    ]);
  expect(new Set(imported.map(([, name]) => name))).toEqual(new Set(['standardwebhooks']));
});

async function expectNestTestsToPass(application: string, ...args: string[]) {
  expect(await run(application, process.execPath, '--test-reporter=tap', ...args)).toContain('# pass 12\n# fail 0');
}

test('it works in a CommonJS application of Nest 11 that resolves modules as node10', async () => {
  const application = await applicationWith(tarball, ...NEST_11);
  copyFileSync(path.join(application, 'nest.ts'), path.join(application, 'nest.cts'));
  const options = { module: 'commonjs', moduleResolution: 'node10', ignoreDeprecations: '6.0' };
  expect(await compile(application, ['nest.cts'], options)).toBe('');
  await expectNestTestsToPass(application, '--no-experimental-require-module', 'nest.cjs');
});

describe('in an application with Nest 12 and the database libraries', () => {
  let application: string;
  let server: Server;

  beforeAll(async () => {
    application = await applicationWith(tarball, ...NEST_12, ...LIBRARIES);
    await generatePrismaClient(application);
    copyFileSync(path.join(application, 'nest.ts'), path.join(application, 'commonjs-nest.cts'));
    await compile(application, ['nest.ts', 'commonjs-nest.cts', 'outbox.ts']);
    server = await startServer();
  });

  test.each(['nest.js', 'commonjs-nest.cjs'])('the NestJS module works from %s', (file) =>
    expectNestTestsToPass(application, file),
  );

  test.each(['typeorm', 'knex', 'drizzle', 'prisma'])(
    'a transaction of %s publishes byte for byte if it commits, and nothing if it rolls back',
    async (library) => {
      const [tenant, receiver] = [await server.tenant(), await startReceiver()];
      await tenant.subscribe({ url: receiver.url, body: 'data', ordered: true });
      const texts = [
        String.raw`{"b":1,"10":2,"2":3,"a":1.10,"a":8202522731445525542,"?":"$1 \u0000é😊\\'"}`,
        'null',
        '[]',
      ];
      await run(
        application,
        process.execPath,
        'outbox.js',
        library,
        server.env.HOOKLANE_DATABASE_URL!,
        tenant.id,
        ...texts,
      );

      const time = '2020-01-02T03:04:05.678Z';
      expect((await receiver.received(4)).map(({ body }) => body)).toEqual([...texts, time]);
      const last = { type: 'is it $1?', labels: { a: ['?'] }, timestamp: time, externalId: time };
      expect((await tenant.get('/events')).body.data).toMatchObject([last, {}, {}, {}]);
    },
  );

  test("the manual's TypeScript snippets compile as they stand", async () => {
    const files = writeSnippets(application);
    expect(files.length).toBeGreaterThan(10);
    const options = { noEmit: true, moduleDetection: 'force', jsx: 'react-jsx' };
    expect(await compile(application, files, options)).toBe('');
  });
});
