import { succeed, type TenantApi } from '../../support/api.js';
import { Authority } from '../../support/certificates.js';
import { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { actingAs, faultsOf } from '../subscriptions/calls.js';

const HOUR = 3_600_000;
const PRIVATE_KEY = `whsk_${Buffer.alloc(32, 9).toString('base64')}`;

let server: Server;
let tenant: TenantApi;
let url: string;

beforeAll(async () => {
  server = await startServer({ HOOKLANE_LOG_LEVEL: 'trace' });
  url = (await startReceiver()).url;
});

beforeEach(async () => {
  tenant = await server.tenant();
});

const create = (settings: object = {}) => tenant.subscribe({ url, ...settings });
const idsOf = (keys: { id: string }[]) => keys.map(({ id }) => id);

describe('a secret', () => {
  test('is read back by a manager, and not by a viewer', async () => {
    const { id, secret } = await create();
    const read = async (role: 'manager' | 'viewer') =>
      (await actingAs(server, tenant, role)).get(`/subscriptions/${id}/secret`);

    expect((await read('manager')).body).toEqual({
      id: expect.stringMatching(/^key_/),
      number: expect.any(Number),
      secret,
      previous: [],
    });
    expect((await read('viewer')).status).toBe(403);
  });

  test.each([
    ['standard', 'whsec_not base64!', /base64/],
    ['hmac-hex', 'short', /at least 8 bytes/],
    ['hmac-hex', PRIVATE_KEY, /needs a shared secret/],
    ['mailpace', 'a-shared-secret', /Ed25519 private key/],
  ])('that does not suit %s is refused without being quoted', async (format, secret, fault) => {
    const subscription = await create({ format });
    for (const call of [
      tenant.post('/subscriptions', { url, format, secret }),
      subscription.post('/secret/rotate', { secret }),
    ]) {
      expect(await faultsOf(call)).toMatch(fault);
      expect((await call).text).not.toContain(secret);
    }
  });

  test('is not changed by a PATCH, which names the route that does', async () => {
    const subscription = await create({ format: 'hmac-hex' });
    expect(await faultsOf(subscription.patch('', { secret: 'another-secret' }))).toContain('/secret/rotate');
  });

  test('that is a private key never leaves the server, even if it was brought', async () => {
    const subscription = await create({ format: 'standard-ed25519', secret: PRIVATE_KEY });
    const { publicKey } = subscription.created;
    const reads = [await subscription.get(), await subscription.get('/secret'), await tenant.get('/subscriptions')];
    const rotated = await subscription.post('/secret/rotate');

    expect(publicKey).toMatch(/^whpk_/);
    for (const { text } of reads) expect(text).toContain(publicKey);
    expect(rotated.body.publicKey).not.toBe(publicKey);
    expect((await subscription.get()).body.publicKey).toBe(rotated.body.publicKey);
    expect(JSON.stringify([subscription.created, reads, rotated])).not.toMatch(/whsk_|"secret"/);
  });
});

describe('rotation', () => {
  test('overlaps for a day where a format carries several signatures', async () => {
    const subscription = await create();
    const old = await succeed(subscription.get('/secret'));
    const earliest = await server.now();
    const rotated = await succeed(subscription.post('/secret/rotate'));
    const rotatedAt = Date.parse(rotated.previous[0].expiresAt) - 24 * HOUR;

    expect(rotated.secret).not.toBe(old.secret);
    expect(idsOf(rotated.previous)).toEqual([old.id]);
    expect(Math.abs(rotatedAt - earliest)).toBeLessThan(HOUR / 60);
    expect((await subscription.get('/secret')).body).toEqual(rotated);
  });

  test('does not overlap where it has room for one, and takes a brought secret', async () => {
    const subscription = await create({ format: 'github' });
    const rotate = () => subscription.post('/secret/rotate', { secret: ' our-own-secret\n' });
    expect((await rotate()).body).toMatchObject({ secret: 'our-own-secret', previous: [] });
    expect(await faultsOf(rotate())).toMatch(/already the current secret/);
  });

  test.each([24, 75])('takes a brought key of %i bytes for the format svix, with a week of overlap', async (bytes) => {
    const subscription = await create({ format: 'svix' });
    const secret = `whsec_${Buffer.alloc(bytes, 7).toString('base64')}`;
    const rotated = await succeed(subscription.post('/secret/rotate', { secret, overlap: '604800s' }));
    expect([rotated.secret, rotated.previous.length]).toEqual([secret, 1]);
  });

  test('keeps several overlaps, each until its own end', async () => {
    const subscription = await create();
    const first = await succeed(subscription.get('/secret'));
    const second = await succeed(subscription.post('/secret/rotate', { overlap: '3h' }));
    const third = await succeed(subscription.post('/secret/rotate', { overlap: '1h' }));
    expect(idsOf(third.previous)).toEqual([second.id, first.id]);

    await server.advance(2 * HOUR);
    expect(idsOf((await subscription.get('/secret')).body.previous)).toEqual([first.id]);
  });

  test('allows ten overlaps, also when asked at once, and one without overlap ends them all', async () => {
    const subscription = await create();
    const answers = await Promise.all(Array.from({ length: 12 }, () => subscription.post('/secret/rotate')));

    expect(answers.map(({ status }) => status).sort()).toEqual([...Array(10).fill(200), 409, 409]);
    expect((await subscription.get('/secret')).body.previous).toHaveLength(10);
    expect((await subscription.post('/secret/rotate', { overlap: '0s' })).body.previous).toEqual([]);
  });
});

describe('a change of format', () => {
  test('keeps the keys that suit it, overlaps included', async () => {
    const subscription = await create();
    const keys = await succeed(subscription.post('/secret/rotate'));
    const { body } = await subscription.patch('', { format: 'stripe' });

    expect([body.secret, body.warnings]).toEqual([undefined, []]);
    expect((await subscription.get('/secret')).body).toEqual(keys);
  });

  test('drops an overlapping key that does not suit it', async () => {
    const subscription = await create({ format: 'stripe', secret: 'not base64 at all' });
    const { secret } = await succeed(subscription.post('/secret/rotate'));
    await succeed(subscription.patch('', { format: 'standard' }));
    expect((await subscription.get('/secret')).body).toMatchObject({ secret, previous: [] });
  });

  test.each([
    ['gotowebinar', 'standard', 'secret'],
    ['mailpace', 'hmac-hex', 'secret'],
    ['standard', 'standard-ed25519', 'publicKey'],
  ])('from %s to %s makes a new key, and returns its %s with a warning', async (from, to, field) => {
    const subscription = await create({ format: from });
    await succeed(subscription.post('/secret/rotate', { overlap: '1h' }));
    const { body, text } = await subscription.patch('', { format: to });

    expect(body.warnings).toEqual([expect.stringContaining(`Give the subscriber the ${field}`)]);
    expect(body[field]).toEqual(expect.any(String));
    expect((await subscription.get('/secret')).body).toMatchObject({ [field]: body[field], previous: [] });
    expect(text).not.toContain('whsk_');
  });

  test('may bring a secret with it', async () => {
    const subscription = await create();
    const { body } = await subscription.patch('', { format: 'github', secret: 'our-own-secret' });
    expect(body).toMatchObject({ secret: 'our-own-secret', warnings: [] });
  });

  test('takes back the secret that was read with the subscription, without asking it to suit', async () => {
    const subscription = await create();
    const { body } = await subscription.patch('', { ...subscription.created, format: 'mailpace' });
    expect(body).toMatchObject({ format: 'mailpace', publicKey: expect.any(String) });
  });
});

describe('at rest', () => {
  test('nothing secret can be read in the database, the log, the audit log or a list', async () => {
    const client = await (await Authority.create()).issue('client');
    const subscription = await create({
      url: url.replace('//', '//url-user:url-password@'),
      headers: { 'x-key': 'first-header' },
      tls: client,
      name: 'a-plain-name',
    });
    await create({ format: 'mailpace', secret: PRIVATE_KEY, auth: { type: 'bearer', token: 'bearer-token' } });
    const auth = { type: 'oauth2', tokenUrl: url, clientId: 'id', clientSecret: 'client-secret' };
    await succeed(subscription.patch('', { auth, headers: { 'x-key': 'second-header' } }));
    const rotated = await succeed(subscription.post('/secret/rotate'));

    const tables = await server.sql(
      "SELECT relname FROM pg_class WHERE relnamespace = 'hooklane'::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition",
    );
    const rows = await server.sql(
      tables.map(({ relname }) => `SELECT t::text FROM hooklane.${relname} t`).join(' UNION ALL '),
    );
    const database = JSON.stringify(rows);
    const readable = [
      database,
      server.output,
      (await tenant.get('/audit')).text,
      (await tenant.get('/subscriptions')).text,
    ].join();

    expect(database).toContain('a-plain-name');
    const keys = [subscription.secret, rotated.secret, PRIVATE_KEY].map((key) => key.split('_')[1]);
    const credentials = ['url-user', 'url-password', 'first-header', 'second-header', 'bearer-token', 'client-secret'];
    for (const secret of [...keys, ...credentials, client.key.split('\n')[2]]) {
      // PostgreSQL prints bytes in hex.
      for (const spelling of [secret, Buffer.from(secret).toString('hex')])
        expect(readable.includes(spelling) && secret).toBe(false);
    }
  });

  test('a wrong encryption key stops start-up with one line', async () => {
    const wrong = new Server({
      ...server.env,
      HOOKLANE_LOG_LEVEL: undefined,
      HOOKLANE_ENCRYPTION_KEY: Buffer.alloc(32, 8).toString('base64'),
    });
    const started = await wrong.start().then(
      () => wrong.stop(),
      () => 'ended',
    );

    expect([started, wrong.process.exitCode]).toEqual(['ended', 1]);
    expect(wrong.output.trim().split('\n')).toEqual([expect.stringContaining('Set HOOKLANE_ENCRYPTION_KEY')]);
  });
});
