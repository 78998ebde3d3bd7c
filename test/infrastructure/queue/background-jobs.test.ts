import { minutes } from '../../../src/core/time/duration.js';
import { succeed } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { MailServer } from '../../support/smtp.js';
import { subscribed } from '../../support/subscribed.js';
import { atEnd, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

/** The recipients whom the mail server has been given, each waiting for the test to let it answer. */
const asked: { address: string; answer: () => void }[] = [];
let server: Server;

beforeAll(async () => {
  const smtp = new MailServer({ onRcptTo: ({ address }, _session, answer) => asked.push({ address, answer }) });
  await smtp.listen();
  atEnd(() => smtp.close());
  server = await startServer(smtp.env);
});

async function metric(series: string) {
  const { text } = await server.get('/metrics');
  const line = text.split('\n').find((candidate) => candidate.startsWith(`${series} `));
  return Number(line?.slice(series.length));
}

const runsOf = (kind: string) => metric(`hooklane_background_jobs_total{kind="${kind}",outcome="succeeded"}`);

test("one tenant's emails keep neither retention, nor another tenant's replay or email, from its turn", async () => {
  await waitFor(async () => (await runsOf('retention')) === 1);
  const busy = await subscribed(server, 410, { notifyEmails: ['busy@example.com'] });
  const { url } = busy.receiver;
  for (let count = 1; count < 20; count++) await busy.tenant.subscribe({ url, notifyEmails: ['busy@example.com'] });
  await busy.tenant.publish();
  await waitFor(async () => asked.length === 8 && (await server.sql('SELECT FROM hooklane.notices')).length === 20);

  const quiet = await subscribed(server, 410, { notifyEmails: ['quiet@example.com'] });
  await quiet.tenant.publish();
  await quiet.subscription.becomes('failed');
  await server.sql(`DELETE FROM hooklane.schedules WHERE name = 'retention'`);
  const replayed = await quiet.tenant.subscribe({ url: (await subscribed(server, 200)).receiver.url });
  await succeed(
    replayed.post('/replays', { since: new Date((await server.now()) - minutes(5)).toISOString(), only: 'all' }),
  );
  await replayed.deliveries('succeeded');
  await waitFor(async () => (await runsOf('retention')) === 2);
  expect(asked).toHaveLength(8);

  for (const { answer } of asked.slice(0, 2)) answer();
  await waitFor(() => asked.length === 10);
  expect(asked.map(({ address }) => address)).toContain('quiet@example.com');
});

test('any process tells how long ago each scheduled job last ran', async () => {
  const age = () => metric('hooklane_background_job_age_seconds{kind="heartbeat"}');
  expect(await age()).toBeLessThan(120);
  await server.stop('SIGKILL');
  server.env.HOOKLANE_ROLE = 'api';
  await server.start();
  await server.advance(minutes(10));
  await waitFor(async () => (await age()) >= 600);
  expect(await age()).toBeLessThan(720);
});
