import { succeed } from '../support/api.js';
import { ADMIN_KEY, type Server } from '../support/server.js';
import { startReceiver, startServer } from '../support/use-server.js';
import { button, dialog, endpointPath, expectAccessible, field, open, openAs, see } from './browser.js';

let server: Server;

beforeAll(async () => {
  server = await startServer();
});

/** One event that arrived, and one that waits for a retry. A second endpoint wanted neither. */
async function customer(name: string) {
  const tenant = await server.tenant({ name });
  const { url } = await startReceiver(({ json }) => (json.type === 'email.bounced' ? 503 : 200));
  const main = await tenant.subscribe({ url, name: 'Main', retry: { schedule: ['1h'] } });
  await tenant.subscribe({ url, name: 'Europe', labels: { region: 'eu' } });
  const opened = await tenant.publish({ type: 'email.opened', data: { to: 'dana' } });
  const bounced = await tenant.publish({ type: 'email.bounced', data: { to: 'lee' }, labels: { region: 'us' } });
  await main.attempts(2);
  return { tenant, main, opened, bounced };
}

test('support goes from a search to why an event did not arrive', async () => {
  const { bounced } = await customer('Fjord Mail');
  const page = await open(`${server.url}/search#token=${ADMIN_KEY}`);
  await field(page, 'Name, host or id').fill('fjord');
  await see(page, 'Fjord Mail');
  await field(page, 'Name, host or id').fill(bounced);
  await see(page, 'email.bounced');
  await expectAccessible(page);
  await page.getByRole('link', { name: 'email.bounced' }).click();
  await see(page.getByRole('table', { name: 'Deliveries' }), 'Retrying');
  await see(page, 'It asked for the label "region" to be "eu", and the event has "us".');
  await expectAccessible(page);
  await button(page, 'Send once').click();
  await page.getByText('Where it did not go').waitFor({ state: 'detached' });
  await see(page.getByRole('table', { name: 'Deliveries' }), 'Europe');
});

test("a customer's counts agree with the filters, a success shows its body, and no page names the product", async () => {
  const { tenant, main, opened, bounced } = await customer('Birch');
  await succeed(server.put('/v1/branding', { name: 'Postbird' }));
  const page = await openAs(tenant, endpointPath(tenant, main));
  const rows = page.getByRole('table', { name: 'Deliveries' });
  const expectUnnamed = async () => {
    const headers = /^hooklane-.*$|^user-agent:.*$/gim;
    expect((await page.locator('body').innerText()).replace(headers, '')).not.toMatch(/hooklane/i);
  };
  await button(page, 'Failed 0').waitFor();
  await button(page, 'Retrying 1').click();
  await rows.getByText(opened).waitFor({ state: 'detached' });
  await see(rows, bounced);
  await see(rows, '{"to":"lee"}');
  await button(page, 'All 2').click();
  await field(page, 'Type').fill('OPEN');
  await button(page, 'All 1').waitFor();
  await rows.getByText(opened).click();
  await see(dialog(page), 'Rendered again');
  await see(dialog(page).getByRole('group', { name: 'request body' }), '"dana"');
  await expectAccessible(page);
  await expectUnnamed();
  await button(dialog(page), 'Erase response').click();
  await button(dialog(page), 'Erase response').click();
  await see(page, 'Its headers and body are not kept.');

  await dialog(page).getByRole('link', { name: opened }).click();
  await see(page, 'Where it did not go');
  expect(await button(page, 'Erase data').count()).toBe(0);
  await expectUnnamed();

  await page.goto(`${server.url}${endpointPath(tenant, main)}/signing`);
  await see(page, 'npm install standardwebhooks');
  await page.getByText('Python', { exact: true }).click();
  await see(page, 'pip install standardwebhooks');
  await expectUnnamed();
});

test('raw text is published with an external id and a list of labels, found by that id, and erased', async () => {
  const tenant = await server.tenant();
  const page = await open(`${server.url}/tenants/${tenant.id}/publish#token=${ADMIN_KEY}`);
  await field(page, 'Type').fill('report.ready');
  await field(page, 'The data is raw text, not JSON').check();
  await field(page, 'Data').fill('name, total');
  await field(page, 'Content type').fill('text/csv');
  await field(page, 'External id').fill('report-7');
  for (const [index, value] of ['eu', 'us'].entries()) {
    await button(page, 'Add label').click();
    await field(page, `Label ${index + 1} name`).fill('region');
    await field(page, `Label ${index + 1} value`).fill(value);
  }
  await button(page, 'Publish').click();
  await see(page, 'region:us');
  expect(await succeed(tenant.get('/events/report-7'))).toMatchObject({
    data: 'name, total',
    raw: { contentType: 'text/csv' },
    labels: { region: ['eu', 'us'] },
  });

  await tenant.publish();
  await page.goto(`${server.url}/tenants/${tenant.id}/events`);
  await see(page, 'email.sent');
  await field(page, 'Event id or external id').fill('report-7');
  await page.getByText('email.sent').waitFor({ state: 'detached' });
  await page.getByRole('link', { name: 'report.ready' }).click();
  await see(page.getByRole('group', { name: 'event data' }), 'name, total');
  await button(page, 'Erase data').click();
  await button(dialog(page), 'Erase data').click();
  await see(page, 'The data was erased on');
  expect(await page.getByText('name, total').count()).toBe(0);
});
