import { succeed } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { button, dialog, expectAccessible, field, link, open, see } from './browser.js';

const DATA = '{"b":1,"10":2,"2":3,"a":1.10,"id":8202522731445525542}';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});

// First, while the server is empty.
test('signs in with a key, and is guided to a first delivery whose data arrives as it was typed', async () => {
  const receiver = await startReceiver();
  const page = await open(server.url);
  const signIn = async (key: string) => {
    await field(page, 'API key or portal link').fill(key);
    await page.keyboard.press('Enter');
  };
  await signIn('not-the-key');
  await see(page, 'The key or token is not known here');
  await signIn(ADMIN_KEY);
  await link(page, 'Add endpoint').waitFor();
  await expectAccessible(page);

  await link(page, 'Add endpoint').click();
  await field(page, 'URL').fill(receiver.url);
  await page.keyboard.press('Enter');
  await button(dialog(page), 'Done').click();
  await link(page, 'Overview').click();
  await link(page, 'Publish an event').click();
  await field(page, 'Type').fill('email.sent');
  await field(page, 'Data').fill('{"b":');
  await button(page, 'Publish').click();
  await see(page, 'This is not JSON');
  await field(page, 'Data').fill(DATA);
  await button(page, 'Publish').click();
  await see(page.getByRole('table'), 'Succeeded');
  expect(receiver.requests[0].body).toContain(`"data":${DATA}`);

  await button(page, 'Sign out').click();
  await page.reload();
  await see(page, 'API key or portal link');
});

test('manages tenants, portal links, keys and the catalog', async () => {
  const id = 'a/b %2F é?';
  const page = await open(`${server.url}/tenants#token=${ADMIN_KEY}`);
  await button(page, 'Add tenant').click();
  await field(page, 'Id').fill('default');
  await button(dialog(page), 'Add tenant').click();
  await see(page, 'Is taken:');
  await field(page, 'Id').fill(id);
  await button(dialog(page), 'Add tenant').click();
  await see(page, 'No endpoints yet');
  await link(page, 'Settings').click();
  await field(page, 'Alias').fill('odd-one');
  await field(page, 'Metadata').fill(DATA);
  await button(page, 'Save changes').click();
  await see(page, 'Saved');
  expect((await server.get('/v1/tenants/odd-one')).text).toContain(DATA);
  await button(page, 'Create link').click();
  const token = (await field(page, 'portal link').innerText()).split('#token=')[1];
  expect(await succeed(server.as(token).get('/v1/me'))).toMatchObject({ role: 'manager', tenants: [id] });

  await link(page, 'API keys').click();
  await button(page, 'Create key').click();
  await field(page, 'Name').fill('Shop');
  await button(dialog(page), 'Create key').click();
  const shop = server.as(await field(page, 'key').innerText());
  expect(await succeed(shop.get('/v1/me'))).toMatchObject({ role: 'publisher' });
  await button(page, 'Done').click();
  await button(page, 'Revoke Shop').click();
  await button(dialog(page), 'Revoke').click();
  await button(page, 'Revoke Shop').waitFor({ state: 'detached' });
  expect((await shop.get('/v1/me')).status).toBe(401);

  await link(page, 'Catalog').click();
  await button(page, 'Add event type').click();
  await field(page, 'Type').fill('order.paid');
  await field(page, 'Description').fill('An order was paid.');
  await field(page, 'Example data').fill(DATA);
  await field(page, 'Group').fill('Orders');
  await button(page, 'Save').click();
  await link(page, 'order.paid').click();
  expect(await field(page, 'sample body').innerText()).toContain('8202522731445525542');
  expect((await server.get('/v1/event-types/order.paid')).text).toContain(DATA);
  await button(page, 'Archive').click();
  await button(page, 'Unarchive').waitFor();
  expect(await succeed(server.get('/v1/event-types/order.paid'))).toMatchObject({ group: 'Orders', archived: true });
});

test('reactivates an endpoint from the overview', async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver(410)];
  const subscription = await tenant.subscribe({ name: 'Orders', url: receiver.url });
  const refused = await tenant.publish();
  await subscription.becomes('failed');
  const waiting = await tenant.publish();
  receiver.answer = 200;

  const page = await open(`${server.url}/#token=${ADMIN_KEY}`);
  await button(page.getByRole('row').filter({ hasText: 'Orders' }), 'Reactivate').click();
  await expectAccessible(page);
  await button(dialog(page), 'Reactivate').click();
  await see(page, 'No endpoint has failed.');
  const sentAgain = (await receiver.received(3)).slice(1);
  expect(sentAgain.map(({ json }) => json.id).sort()).toEqual([refused, waiting].sort());
});

test('an audit entry has an address of its own', async () => {
  const tenant = await server.tenant({ name: 'Audited' });
  const page = await open(`${server.url}/tenants/${tenant.id}/audit#token=${ADMIN_KEY}`);
  await page.getByRole('link', { name: 'tenant.created' }).click();
  await page.reload();
  await see(dialog(page), 'Audited');
  await expectAccessible(page);
});
