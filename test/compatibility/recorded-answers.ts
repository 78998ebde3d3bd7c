import { succeed, TenantApi } from '../support/api.js';
import type { Server } from '../support/server.js';

/** Stores things that time does not change, and returns what the API says of them, by route. */
export async function recordAnswers(server: Server, url: string) {
  const tenant = new TenantApi(server, 'settled');
  await succeed(tenant.put('', { name: 'Settled' }));
  const created = await tenant.subscribe({
    url: url.replace('//', '//user:sealed-password@'),
    alias: 'orders',
    externalId: 'ep_earlier',
    headers: { 'x-team': 'billing' },
  });
  const events = [
    { type: 'order.paid', data: { total: 9.5 }, labels: { region: ['eu', 'us'] }, externalId: 'order-1' },
    { type: 'report.made', raw: { text: 'id,total\n42,9.50\n', contentType: 'text/csv' }, eraseAfter: '7d' },
  ];
  const { data: published } = await succeed(tenant.post('/events/batch', events));
  const subscription = `/v1/tenants/settled/subscriptions/${created.id}`;
  const attempts = await created.attempts(events.length);

  await succeed(server.put('/v1/event-types/order.paid', { description: 'Paid in full.', example: { total: 1 } }));
  await succeed(server.put('/v1/branding', { name: 'Acme Mail', color: '#0f766e' }));
  await succeed(server.put('/v1/subscription-policy', { defaults: { timeout: '10s' }, limits: { timeout: '60s' } }));

  const routes = [
    '/v1/event-types/order.paid',
    '/v1/branding',
    '/v1/subscription-policy',
    '/v1/tenants/settled/subscriptions/orders',
    '/api/v1/app/settled/endpoint/ep_earlier',
    `${subscription}/deliveries`,
    ...attempts.map((attempt) => `${subscription}/attempts/${attempt.id}`),
    ...published.map((event: any) => `/v1/tenants/settled/events/${event.id}`),
  ];
  const answers = await Promise.all(routes.map((route) => succeed(server.get(route))));
  return Object.fromEntries(routes.map((route, index) => [route, answers[index]]));
}
