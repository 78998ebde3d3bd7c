// A Nest application's use of the packed SDK, run by node:test. Compiling it checks the types.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { describe, type TestContext, test } from 'node:test';
import { ApiError, type DeliveredEvent, Hooklane, type HooklaneOptions, MultiTenantHooklane } from '@hooklane/sdk';
import {
  HooklaneModule,
  HooklaneReceiverModule,
  type ReceiverOptions,
  WebhookEvents,
  WebhookGuard,
} from '@hooklane/sdk/nestjs';
import { FakeMultiTenantHooklane, type SignedRequest, signRequest } from '@hooklane/sdk/testing';
import {
  Body,
  Controller,
  Get,
  Injectable,
  Logger,
  Module,
  type ModuleMetadata,
  Post,
  UseGuards,
} from '@nestjs/common';
import { ExpressAdapter, type NestExpressApplication } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';

interface Events {
  'order.paid': { total: number };
}

const PAID = { type: 'order.paid', data: { total: 1 } } as const;
const SECRET = `whsec_${Buffer.alloc(24, 1).toString('base64')}`;
const OTHER_SECRET = `whsec_${Buffer.alloc(24, 2).toString('base64')}`;

const compile = (metadata: ModuleMetadata) => Test.createTestingModule(metadata).compile();

function watchErrors(t: TestContext): () => string {
  const { mock } = t.mock.method(Logger.prototype, 'error', () => {});
  return () => mock.calls.map((call) => String(call.arguments[0])).join('\n');
}

/** Client options whose requests are noted, and accepted. */
function noting(requests: string[]): HooklaneOptions {
  const fetch = async (url: string) => (requests.push(url), Response.json({ data: [] }));
  return { url: 'http://127.0.0.1:7420', apiKey: 'key', fetch };
}

@Injectable()
class Orders {
  constructor(readonly hooklane: MultiTenantHooklane<Events>) {}

  onApplicationShutdown() {
    return this.hooklane.publisher().publish(PAID, { tenant: 'last' });
  }
}

@Module({ providers: [Orders] })
class OrdersModule {}

test('forRoot provides both clients to every module, and flushes their publishers last of all', async () => {
  const requests: string[] = [];
  const app = await compile({
    imports: [OrdersModule, HooklaneModule.forRoot({ ...noting(requests), tenant: 'own' })],
  });
  await app.get(Hooklane).publisher().publish({ type: 'anything', data: 1 });
  await app.get(Orders).hooklane.forTenant('acme').publisher().publish(PAID);
  await app.close();
  assert.deepEqual(requests.map((url) => url.split('/')[5]).sort(), ['acme', 'last', 'own']);

  // @ts-expect-error
  await app.get(Hooklane<Events>).publish({ type: 'unknown', data: 1 });
  await app.get(Hooklane<Events>).publish(PAID);
});

test("forRootAsync provides a class of the application's, which keeps its types, beside another server's", async () => {
  class Webhooks extends MultiTenantHooklane<Events> {}
  const [own, other]: string[][] = [[], []];
  @Module({ providers: [{ provide: 'settings', useValue: noting(own) }], exports: ['settings'] })
  class SettingsModule {}

  const useFactory = async (settings: HooklaneOptions) => settings;
  const app = await compile({
    imports: [
      HooklaneModule.forRootAsync({ client: Webhooks, imports: [SettingsModule], inject: ['settings'], useFactory }),
      HooklaneModule.forRoot({ client: Hooklane, ...noting(other) }),
    ],
  });
  await app.get(Webhooks).forTenant('acme').publish(PAID);
  // @ts-expect-error
  await app.get(Webhooks).forTenant('acme').publish({ type: 'order.paid', data: {} });
  await app.get(Hooklane).publish(PAID);
  assert.deepEqual([own.length, other.length], [2, 1]);
  assert.throws(() => app.get(MultiTenantHooklane));
});

test('a missing key or secret stops the start', async () => {
  await assert.rejects(
    compile({ imports: [HooklaneModule.forRoot({ ...noting([]), apiKey: '' })] }),
    /apiKey is missing/,
  );
  const imports = [HooklaneReceiverModule.forRoot({ secrets: '' })];
  await assert.rejects(compile({ imports, controllers: [Receiver] }), /secret is missing/);
});

test('a fake takes the place of the client, and what cannot be flushed is logged', async (t) => {
  const errors = watchErrors(t);
  const fake = new FakeMultiTenantHooklane<Events>();
  const app = await Test.createTestingModule({ imports: [HooklaneModule.forRoot(noting([])), OrdersModule] })
    .overrideProvider(MultiTenantHooklane)
    .useValue(fake satisfies Orders['hooklane'])
    .compile();
  await app.get(Orders).hooklane.forTenant('acme').publish(PAID);
  assert.deepEqual(
    fake.published.map(({ tenant, data }) => [tenant, data.total]),
    [['acme', 1]],
  );

  fake.server.stub('publishEventBatch', () => {
    throw new ApiError({ status: 503, code: 'unavailable', detail: 'Down.' });
  });
  await app.close();
  assert.match(errors(), /1 of the buffered events could not be published. Down./);
});

@Controller()
class Receiver {
  @Post('events')
  @UseGuards(WebhookGuard)
  events(@WebhookEvents() events: DeliveredEvent<Events>[]) {
    return events.map(({ data }) => data.total);
  }

  @Get('events')
  @UseGuards(WebhookGuard)
  ping() {}

  @Post('twice')
  @UseGuards(WebhookGuard, WebhookGuard)
  twice(@WebhookEvents() events: unknown[]) {
    return [events.length];
  }

  @Post('parsed')
  @UseGuards(WebhookGuard)
  parsed(@Body() body: { data: unknown }) {
    return body.data;
  }

  @Post('unguarded')
  unguarded(@WebhookEvents() events: unknown[]) {
    return events;
  }
}

@Module({ controllers: [Receiver] })
class ReceiverModule {}

for (const Adapter of [ExpressAdapter, FastifyAdapter]) {
  async function listen(t: TestContext, options: ReceiverOptions, rawBody = true) {
    const module = await compile({ imports: [HooklaneReceiverModule.forRoot(options), ReceiverModule] });
    // With the limits on JSON bodies that the manual gives.
    const adapter =
      Adapter === ExpressAdapter ? new ExpressAdapter() : new FastifyAdapter({ bodyLimit: 6 * 1024 * 1024 });
    const app = module.createNestApplication<NestExpressApplication>(adapter, { rawBody, forceCloseConnections: true });
    if (Adapter === ExpressAdapter) app.useBodyParser('json', { limit: '6mb' });
    await app.listen(0, '127.0.0.1');
    t.after(() => app.close());
    const url = await app.getUrl();
    return async (request: SignedRequest | RequestInit, path = 'events') => {
      const response = await fetch(`${url}/${path}`, request);
      const answer: unknown = await response.json();
      return response.ok ? answer : response.status;
    };
  }

  const two = [PAID, { ...PAID, data: { total: 2 } }];
  const lines = (events = two, secret = SECRET) => signRequest(events, secret, { encoding: 'jsonl' });

  describe(`the guard, with ${Adapter.name}`, () => {
    test('gives the events of a single, JSON or JSON Lines delivery', async (t) => {
      const send = await listen(t, { secrets: [OTHER_SECRET, SECRET] });
      assert.deepEqual(await send(signRequest(PAID, SECRET)), [1]);
      assert.deepEqual(await send(signRequest(two, SECRET)), [1, 2]);
      assert.deepEqual(await send(lines()), [1, 2]);
      assert.deepEqual(await send(lines(), 'twice'), [2]);
      assert.deepEqual(await send(signRequest(PAID, SECRET), 'parsed'), PAID.data);
      const large = Array(5).fill({ ...PAID, data: { total: 3, text: 'é'.repeat(500_000) } });
      assert.deepEqual(await send(lines(large)), [3, 3, 3, 3, 3]);
      assert.deepEqual(await send(signRequest(large, SECRET)), [3, 3, 3, 3, 3]);
    });

    test('refuses what is unsigned, changed, old or too large', async (t) => {
      const send = await listen(t, { secrets: SECRET, maxBodyBytes: 1000 });
      assert.equal(await send({ method: 'GET' }), 401);
      assert.equal(await send({ method: 'POST', body: 'text' }), 401);
      assert.equal(await send(lines(two, OTHER_SECRET)), 401);
      for (const request of [signRequest(PAID, SECRET), lines()]) {
        assert.equal(await send({ ...request, body: request.body.replace('"total":1', '"total":9') }), 401);
      }
      assert.equal(await send(signRequest(PAID, SECRET, { signedAt: new Date(Date.now() - 600_000) })), 401);
      assert.equal(await send(lines(Array(5000).fill(PAID))), 413);
    });

    test('finds the secret from the request', async (t) => {
      const secrets = async ({ query }: { query: { account?: string } }) =>
        query.account === 'a' ? SECRET : undefined;
      const send = await listen(t, { secrets });
      assert.deepEqual(await send(lines(), 'events?account=a'), [1, 2]);
      assert.equal(await send(lines(), 'events?account=b'), 401);
    });

    test('says what is missing when the raw body is gone, or the guard is', async (t) => {
      const errors = watchErrors(t);
      const send = await listen(t, { secrets: SECRET }, false);
      assert.equal(await send(signRequest(PAID, SECRET)), 500);
      assert.match(errors(), /rawBody: true/);
      assert.equal(await send(lines(), 'unguarded'), 500);
      assert.match(errors(), /Add @UseGuards\(WebhookGuard\)/);
    });
  });
}
