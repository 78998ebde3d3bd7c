import { jest } from '@jest/globals';
import pg from 'pg';
import { Webhook } from 'standardwebhooks';
import { succeed, TenantApi } from '../../support/api.js';
import type { Server } from '../../support/server.js';
import { startReceiver, startServer } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';
import { hooklane, KEY as OLD, MANY_PROCESSES, refusal, startCommand } from './command.js';

jest.setTimeout(MANY_PROCESSES);

const NEW = Buffer.alloc(32, 8).toString('base64');

/** Every binary value in the schema, so that a sealed column which the command does not know fails the test. */
async function sealedValues(server: Server) {
  const columns = await server.sql(
    `SELECT format('SELECT encode(%I, ''hex'') AS value FROM hooklane.%I WHERE %1$I IS NOT NULL', column_name, table_name) AS query
     FROM information_schema.columns WHERE table_schema = 'hooklane' AND data_type = 'bytea'`,
  );
  return (await server.sql(columns.map(({ query }) => query).join(' UNION ALL '))).map(({ value }) => value);
}

test('secrets move to a new key beside a running server, through a run that is killed', async () => {
  const first = await startServer({ HOOKLANE_PREVIOUS_ENCRYPTION_KEYS: NEW });
  const receiver = await startReceiver();
  const tenant = await first.tenant();
  const subscribe = (name: string) =>
    tenant.subscribe({
      url: `${receiver.url}/${name}${name === 'b' ? '?key=sealed' : ''}`,
      auth: { type: 'bearer', token: `token-${name}` },
    });
  const [a, b] = [await subscribe('a'), await subscribe('b')];
  const rotate = (on: Server) =>
    new TenantApi(on, tenant.id).post(
      `/subscriptions/${a.id}/secret/rotate`,
      { overlap: '1h' },
      { 'idempotency-key': 'once' },
    );
  const rotated = await succeed(rotate(first));
  const before = await sealedValues(first);

  const newOnly = { ...first.env, HOOKLANE_ENCRYPTION_KEY: NEW, HOOKLANE_PREVIOUS_ENCRYPTION_KEYS: undefined };
  const both = { ...newOnly, HOOKLANE_PREVIOUS_ENCRYPTION_KEYS: OLD };
  expect(await refusal(['rotate-encryption-key'], newOnly)).toContain('HOOKLANE_PREVIOUS_ENCRYPTION_KEYS');
  expect(await sealedValues(first)).toEqual(before);

  // A row that is locked, as in a change, keeps the run from finishing.
  const editor = new pg.Client(first.env.HOOKLANE_DATABASE_URL);
  await editor.connect();
  await editor.query(`BEGIN; SELECT FROM hooklane.subscriptions WHERE id = '${b.id}' FOR NO KEY UPDATE`);
  const run = startCommand(['rotate-encryption-key'], both);
  await waitFor(async () => (await sealedValues(first)).some((value) => !before.includes(value)));
  run.child.kill('SIGKILL');
  await run.ended;
  await editor.end();
  await expect(startServer(newOnly)).rejects.toThrow('The encryption key is not the one');
  await tenant.publish();
  await receiver.received(2);

  expect((await hooklane(['rotate-encryption-key'], both)).stderr).toContain('Secrets re-sealed: 6.');
  expect((await sealedValues(first)).filter((value) => before.includes(value))).toEqual([]);
  await first.stop();
  const second = await startServer(newOnly);
  expect(await succeed(rotate(second))).toEqual(rotated);
  await new TenantApi(second, tenant.id).publish();

  const secrets: Record<string, string[]> = { a: [a.secret, rotated.secret], 'b?key=sealed': [b.secret] };
  for (const { url, body, headers } of await receiver.received(4)) {
    expect(headers.authorization).toBe(`Bearer token-${url[1]}`);
    for (const secret of secrets[url.slice(1)]) new Webhook(secret).verify(body, headers);
  }
});
