import { Webhook } from 'standardwebhooks';
import { succeed } from '../support/api.js';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import { button, dialog, endpointPath, expectAccessible, field, link, open, openAs, see, unfold } from './browser.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
  await succeed(server.put('/v1/event-types/email.opened', { description: 'It was read.', example: { opens: 3 } }));
});

test('adds an endpoint, with errors at their fields, a dry run and a test before saving', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const page = await openAs(tenant);
  await see(page, 'No endpoints yet');
  expect(page.url()).toBe(`${server.url}/tenants/${tenant.id}/endpoints`);

  await link(page, 'Add endpoint').click();
  await field(page, 'URL').fill(`${receiver.url}/in`);
  await page.getByRole('checkbox', { name: 'email.opened' }).check();
  await unfold(page, 'More settings');
  await unfold(page, 'Limits');
  await field(page, 'Timeout').fill('2h');
  await unfold(page, 'Limits');
  await unfold(page, 'More settings');
  await button(page, 'Add endpoint').click();
  await see(page, 'Must be at most 60s.');
  expect(await field(page, 'Timeout').getAttribute('aria-invalid')).toBe('true');
  await field(page, 'Timeout').fill('5s');

  await unfold(page, 'Filter and transform');
  await field(page, 'Transform').fill('function transform({ data }) { return { doubled: data.opens * 2 }; }');
  await field(page, 'Type').fill('email.opened');
  await page.keyboard.press('Escape');
  await button(page, 'Dry run').click();
  await see(page, '"doubled": 6');
  await expectAccessible(page);

  await button(page, 'Send test').click();
  await button(dialog(page), 'Send').click();
  await see(page, 'Delivered. The endpoint answered 200.');
  expect(receiver.requests[0].json).toMatchObject({ type: 'email.opened', data: { doubled: 6 } });
  expect((await succeed(tenant.get('/subscriptions'))).data).toEqual([]);
  await button(dialog(page), 'Done').click();

  await button(page, 'Add endpoint').click();
  const secret = await field(dialog(page), 'signing secret').innerText();
  await button(dialog(page), 'Done').click();
  await link(page, 'Edit').waitFor();
  await button(page, 'Send test').click();
  await button(dialog(page), 'Send').click();
  const [, { body, headers }] = await receiver.received(2);
  expect(new Webhook(secret).verify(body, headers)).toMatchObject({ type: 'email.opened' });
  expect((await succeed(tenant.get('/subscriptions'))).data).toMatchObject([
    { eventTypes: ['email.opened'], timeout: '5s' },
  ]);
});

test('sets an audience, token parameters and a list of success codes', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const auth = { type: 'oauth2', tokenUrl: receiver.url, clientId: 'id', clientSecret: 'a-secret' };
  const subscription = await tenant.subscribe({ url: receiver.url, auth: { ...auth, params: { api_key: 'kept' } } });
  const page = await openAs(tenant, `${endpointPath(tenant, subscription)}/edit`);
  await unfold(page, 'More settings');
  await unfold(page, 'Authentication');
  await field(page, 'Audience').fill('https://api.test/');
  await button(page, 'Add token parameter').click();
  await field(page, 'Token parameter 2 name').fill('resource');
  await field(page, 'Token parameter 2 value').fill('urn:orders');
  await unfold(page, 'Limits');
  await field(page, 'Statuses that count as success').fill('2xx, 302');
  await button(page, 'Save changes').click();
  await link(page, 'Edit').waitFor();

  expect(await succeed(subscription.get())).toMatchObject({ successCodes: ['2xx', 302] });
  await succeed(subscription.post('/test', {}));
  expect(Object.fromEntries(new URLSearchParams(receiver.requests[0].body))).toMatchObject({
    audience: 'https://api.test/',
    api_key: 'kept',
    resource: 'urn:orders',
  });
});

test('edits an endpoint without losing the secrets that it cannot see', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const subscription = await tenant.subscribe({
    url: receiver.url,
    headers: { 'x-kept': 'one', 'x-gone': 'two' },
    auth: { type: 'basic', username: 'u', password: 'p' },
  });
  const page = await openAs(tenant, `${endpointPath(tenant, subscription)}/edit`);
  await unfold(page, 'More settings');
  await field(page, 'Name').fill('Orders');
  await unfold(page, 'Authentication');
  await field(page, 'Username').fill('v');
  await unfold(page, 'Headers');
  await button(page, `Remove header ${Object.keys(subscription.created.headers).indexOf('x-gone') + 1}`).click();
  await button(page, 'Save changes').click();
  await page.getByRole('heading', { name: 'Orders' }).waitFor();

  await succeed(subscription.post('/test'));
  expect(receiver.requests[0].headers).toMatchObject({ 'x-kept': 'one', authorization: `Basic ${btoa('v:p')}` });
  expect(receiver.requests[0].headers).not.toHaveProperty('x-gone');
});

test("an admin sets a policy, and a customer's form shows only what it allows", async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const types = {
    'invoice.paid': {},
    'refund.made': { group: 'Invoice' },
    'invoice.voided': { archived: true },
  };
  for (const [type, more] of Object.entries(types)) {
    await succeed(server.put(`/v1/event-types/${type}`, { description: 'It happened.', ...more }));
  }
  const admin = await open(`${server.url}/policy#token=${server.key}`);
  await field(admin, 'Let customers set only some fields').check({ force: true });
  for (const name of ['Timeout', 'Retry schedule', 'Format']) await field(admin, name).check();
  await admin.getByPlaceholder('All').click();
  await admin.getByRole('listbox').getByRole('option', { name: 'standard', exact: true }).click();
  await field(admin, 'Endpoints in a tenant').fill('1');
  await field(admin, 'Most attempts').fill('4');
  await field(admin, 'Shortest retry delay').fill('1m');
  await field(admin, 'Longest timeout').fill('10s');
  await field(admin, 'Default timeout').fill('20s');
  await field(admin, 'Other defaults').fill('{"rateLimit": {"requests": 50}}');
  await button(admin, 'Save policy').click();
  await see(admin, 'Must be at most 10s, to stay within limits.');
  await field(admin, 'Default timeout').fill('');
  await button(admin, 'Save policy').click();
  await see(admin, 'Saved');

  try {
    const page = await openAs(tenant, `/tenants/${tenant.id}/endpoints/new`);
    await field(page, 'URL').fill(receiver.url);
    await field(page, 'Select all in Invoice').check();
    expect(await page.locator('main input:not([type=checkbox]):visible').count()).toBe(1);
    await unfold(page, 'More settings');
    expect(await page.locator('details details > summary > span:first-of-type').allInnerTexts()).toEqual([
      'Headers',
      'Retries',
      'Limits',
      'When it fails',
    ]);
    for (const title of ['Retries', 'Limits', 'When it fails']) await unfold(page, title);
    expect(await page.locator('form').textContent()).not.toMatch(/hooklane|ladder|tenant|svix|rate limit|voided/i);
    expect(await field(page, 'Timeout').inputValue()).toBe('10s');
    await field(page, 'Random extra delay').fill('0');
    await field(page, 'Timeout').fill('11s');
    await button(page, 'Add endpoint').click();
    await see(page, 'Must be at most 10s.');
    await expectAccessible(page);
    await field(page, 'Timeout').fill('10s');
    await button(page, 'Add endpoint').click();
    await button(dialog(page), 'Done').click();
    expect((await succeed(tenant.get('/subscriptions'))).data).toMatchObject([
      {
        eventTypes: ['invoice.paid', 'refund.made'],
        timeout: '10s',
        rateLimit: { requests: 50 },
        retry: { schedule: expect.arrayContaining(['1m', '5m']), maxAttempts: 4, jitter: 0 },
      },
    ]);
    await link(page, 'Endpoints').first().click();
    await see(page, 'You can have 1 endpoint.');
    expect(await link(page, 'Add endpoint').count()).toBe(0);
  } finally {
    await succeed(server.put('/v1/subscription-policy'));
  }
});

test('inspects a failure and retries it', async () => {
  const tenant = await server.tenant();
  const receiver = await startReceiver(
    (_request, response) => void response.writeHead(503).end('The database is down'),
  );
  const subscription = await tenant.subscribe({ url: receiver.url, retry: { schedule: ['1h'] } });
  await tenant.publish();
  await subscription.attempts();

  const page = await openAs(tenant);
  await page.getByRole('link', { name: receiver.url.replace('http://', '') }).click();
  await link(page, 'email.sent').click();
  await see(dialog(page), 'The endpoint answered 503');
  await see(dialog(page), 'The database is down');
  await see(dialog(page), /Due in (1h|59m)/);
  await expectAccessible(page);

  receiver.answer = 200;
  await button(page, 'Retry now').click();
  await see(dialog(page), 'Delivered. The endpoint answered 200.');
  expect(await subscription.deliveries('succeeded')).toMatchObject([{ attempts: 2 }]);
});

test('rotates the secret, and both verify during the overlap', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const subscription = await tenant.subscribe({ url: receiver.url });
  const page = await openAs(tenant, `${endpointPath(tenant, subscription)}/signing`);
  await button(page, 'Reveal').waitFor();
  expect(await page.content()).not.toContain(subscription.secret);
  await button(page, 'Reveal').click();
  await see(page, subscription.secret);

  await button(page, 'Rotate').click();
  await button(dialog(page), 'Rotate').click();
  await see(page, 'An earlier key works until');
  const secret = await page.getByText(/^whsec_/).innerText();
  expect(secret).not.toBe(subscription.secret);
  await expectAccessible(page);

  const id = await tenant.publish();
  const [{ body, headers }] = await receiver.received();
  for (const key of [secret, subscription.secret]) expect(new Webhook(key).verify(body, headers)).toMatchObject({ id });
});

test('follows the link in an email, signs in, reactivates the endpoint and sees its backlog arrive', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver(410)];
  const subscription = await tenant.subscribe({ url: receiver.url });
  const refused = await tenant.publish();
  await subscription.becomes('failed');
  // Reactivating also revives the delivery that got the 410.
  const backlog = [refused, ...(await tenant.publishMany(3))];
  receiver.answer = 200;

  const fromEmail = await open(server.url + endpointPath(tenant, subscription));
  await see(fromEmail, 'API key or portal link');
  const page = await fromEmail.context().newPage();
  await page.goto((await succeed(tenant.post('/portal-links'))).url);
  await see(page, 'Deliveries to this endpoint have stopped');
  await see(page, 'It answered 410 Gone');
  await see(page, '3 events are waiting.');
  await expectAccessible(page);

  await link(page, 'Live').click();
  await see(page, 'Listening');
  await button(page, 'Reactivate').click();
  await button(dialog(page), 'Reactivate').click();
  for (const id of backlog) await see(page.getByRole('row').filter({ hasText: id }), '200 OK');
  await page.getByText('Deliveries to this endpoint have stopped').waitFor({ state: 'detached' });
  expect(
    receiver.requests
      .slice(1)
      .map(({ json }) => json.id)
      .sort(),
  ).toEqual(backlog.toSorted());
});

test('pauses, skips the backlog, replays it, archives and deletes', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  const subscription = await tenant.subscribe({ url: receiver.url });
  const page = await openAs(tenant, `${endpointPath(tenant, subscription)}/replays`);
  const choose = async (name: string) => {
    await button(page, 'More actions').click();
    await page.getByRole('menuitem', { name }).click();
  };
  await choose('Pause');
  await subscription.becomes('paused');
  await tenant.publishMany(2);
  await button(page, 'Resume').click();
  await field(page, 'Skip the backlog').check();
  await button(dialog(page), 'Resume').click();
  await subscription.deliveries('skipped', 2);

  await button(page, 'Replay events').click();
  await field(page, 'Missing events').check();
  await button(page, 'Start replay').click();
  await see(page, '2 of 2 events checked');
  await receiver.received(2);

  await choose('Archive');
  await button(dialog(page), 'Archive').click();
  await see(page, 'This endpoint is archived');
  await choose('Delete');
  await button(dialog(page), 'Delete').click();
  await see(page, 'No endpoints yet');
  await waitFor(async () => (await subscription.get()).status === 404);
});

// Last, as it moves the server's clock, after which a verifier refuses its signatures.
test('retries all that waits, and replays what ran out of retries, each in one step', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver(500)];
  const subscription = await tenant.subscribe({
    url: receiver.url,
    retry: { schedule: [] },
    breaker: { window: '1s' },
  });
  await tenant.publishMany(4);
  await subscription.deliveries('failed', 4);
  await succeed(subscription.patch('', { retry: { schedule: ['1d'] } }));
  await server.advance(1000);
  await tenant.publishMany(3);
  await subscription.attempts(7);
  receiver.answer = 200;

  const page = await openAs(tenant, endpointPath(tenant, subscription));
  await see(page, 'This endpoint is failing');
  await see(page, '4 deliveries ran out of retries');
  await expectAccessible(page);
  await button(page, 'Retry now').click();
  await see(page, 'Retrying 3 deliveries');
  await subscription.deliveries('succeeded', 3);
  await button(page, 'Replay them').click();
  await subscription.deliveries('succeeded', 7);
  await page
    .getByText(/ran out of retries|is failing/)
    .first()
    .waitFor({ state: 'detached' });
});
