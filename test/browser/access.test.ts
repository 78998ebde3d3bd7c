import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { succeed } from '../support/api.js';
import type { Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';
import {
  button,
  dialog,
  endpointPath,
  expectAccessible,
  field,
  link,
  open,
  openAs,
  see,
  takeFaults,
} from './browser.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});

test('a read-only link shows the history, with no secret and nothing to change', async () => {
  const [tenant, other, receiver] = [await server.tenant(), await server.tenant(), await startReceiver(410)];
  const subscription = await tenant.subscribe({ name: 'Orders', url: `${receiver.url}/in?key=private-value` });
  await tenant.publish();
  await subscription.becomes('failed');

  const page = await openAs(tenant, '/', { readOnly: true });
  await page.getByRole('link', { name: 'Orders' }).waitFor();
  expect(await link(page, 'Add endpoint').count()).toBe(0);
  await page.getByRole('link', { name: 'Orders' }).click();
  await link(page, 'email.sent').click();
  await see(dialog(page), 'The endpoint answered 410');
  expect(await page.getByText(/^(Retry now|Reactivate|Edit|Send test)$/).count()).toBe(0);
  expect(await page.content()).not.toContain('private-value');
  await page.keyboard.press('Escape');
  await link(page, 'Signing').click();
  await see(page, 'Read-only access does not include the secret.');
  await expectAccessible(page);

  await page.goto(`${server.url}${endpointPath(tenant, subscription)}/edit`);
  await see(page, 'does not give access to this page');
  await page.goto(`${server.url}/tenants/${other.id}/endpoints`);
  await see(page.getByRole('alert'), 'Not found');
});

test('names, payloads and response bodies are shown as text', async () => {
  const markup = '<img src=x onerror="document.title=1"><b id="injected">bold</b>';
  const tenant = await server.tenant({ name: markup });
  const receiver = await startReceiver(
    (_request, response) =>
      void response.writeHead(410, { 'content-type': 'text/html', 'x-note': markup }).end(`${markup}\r\nSecond line`),
  );
  const subscription = await tenant.subscribe({ name: markup, description: `${markup}\r\nMore`, url: receiver.url });
  await tenant.publish({ type: markup, labels: { note: markup }, data: markup });
  await subscription.becomes('failed');

  const page = await openAs(tenant);
  const expectText = async (text: string) => {
    await see(page, text);
    expect(await page.locator('#injected, img[src="x"]').count()).toBe(0);
  };
  await page.getByRole('link', { name: markup }).click();
  await link(page, markup).click();
  await expectText(`${markup} Second line`);
  await expectText(`x-note: ${markup}`);
  await dialog(page).getByRole('link', { name: /^evt_/ }).click();
  await expectText(`note:${markup}`);
  await link(page, 'Notifications').click();
  await expectText('It answered 410 Gone');
  await page.getByRole('link', { name: markup }).click();
  await link(page, 'Details').click();
  await expectText(`${markup} More`);
  expect(await page.title()).toBe(`${markup} · Hooklane`);
});

test('the policy stops an inline script, which these tests would notice', async () => {
  const page = await open(server.url);
  await expectAccessible(page);
  await page.evaluate(
    `document.head.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }))`,
  );
  expect(await waitFor(() => takeFaults().at(0))).toMatch(/^Policy: /);
  expect(await page.evaluate('window.ran')).toBeUndefined();
});

test('finds an event, and shows its data exactly', async () => {
  const tenant = await server.tenant();
  await tenant.publish({ type: 'other' });
  const id = await tenant.publish(
    '{"type":"wanted","labels":{"region":"eu"},"idempotencyKey":"a+b%20c","data":{"b":1,"10":2,"a":1.10,"id":8202522731445525542}}',
  );
  const page = await openAs(tenant, `/tenants/${tenant.id}/events`);
  for (const [name, value] of Object.entries({
    'Event id or external id': id,
    Type: 'want*',
    'Label, as name:value': 'region:eu',
    'Idempotency key': 'a+b%20c',
  })) {
    await link(page, 'other').waitFor();
    await field(page, name).fill(value);
    await link(page, 'other').waitFor({ state: 'detached' });
    await link(page, 'wanted').waitFor();
    await link(page, 'Events').click();
  }
  await link(page, 'wanted').click();
  expect(await field(page, 'event data').innerText()).toBe(
    '{\n  "b": 1,\n  "10": 2,\n  "a": 1.10,\n  "id": 8202522731445525542\n}',
  );
});

test('says when the server cannot be reached, and recovers', async () => {
  const tenant = await server.tenant();
  const page = await openAs(tenant);
  await see(page, 'No endpoints yet');
  await page.route('**/v1/**', (route) => route.abort());
  await link(page, 'Events').click();
  await see(page, 'The server cannot be reached.');
  await page.unroute('**/v1/**');
  await button(page, 'Try again').click();
  await see(page, 'No events yet');
});

test('works below a path of a proxy', async () => {
  const proxy = createServer((incoming, outgoing) => {
    const { url = '', method, headers } = incoming;
    if (!url.startsWith('/hooks/')) return void outgoing.writeHead(404).end();
    const forwarded = request(server.url + url.slice('/hooks'.length), { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode!, answer.headers)),
    );
    incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening');
  const root = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/hooks`;
  const tenant = await server.tenant();
  const subscription = await tenant.subscribe({ name: 'Orders', url: (await startReceiver()).url });
  const id = await tenant.publish();

  const page = await open(`${root}/#token=${(await succeed(tenant.post('/portal-links'))).token}`);
  await page.getByRole('link', { name: 'Orders' }).click();
  await link(page, 'email.sent').click();
  await page.reload();
  await see(dialog(page), 'Delivered.');
  expect(page.url()).toBe(`${root}${endpointPath(tenant, subscription)}?delivery=${id}`);
  proxy.close();
});

// Last, as it moves the server's clock.
test('a link that expires says so, in an open page and in a new one', async () => {
  const tenant = await server.tenant();
  const { url, token } = await succeed(tenant.post('/portal-links', { expiresIn: '1h' }));
  const page = await open(url);
  await see(page, 'No endpoints yet');
  expect(page.url()).not.toContain(token);

  await server.advance(2 * 3_600_000);
  await link(page, 'Events').click();
  await see(page, 'This link has expired.');
  await see(await open(url), 'This link has expired.');
  expect(server.output).not.toContain(token);
});
