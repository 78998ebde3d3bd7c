import { ConnectionSource } from '../../../src/infrastructure/database/connection-source.js';
import { errorCode, isUnavailable } from '../../../src/infrastructure/database/errors.js';
import type { SessionProfile } from '../../../src/infrastructure/database/session-settings.js';
import { freePort } from '../../support/free-port.js';
import { createDatabase, queryOnce } from '../../support/postgres.js';
import { portOf, Relay } from '../../support/relay.js';
import { atEnd } from '../../support/use-server.js';
import { waitFor } from '../../support/wait.js';

const PATIENT: SessionProfile = { statementTimeoutMs: 60_000 };

let url: string;

beforeAll(async () => {
  const database = await createDatabase();
  atEnd(() => database.drop());
  ({ url } = database);
  await queryOnce(url, 'CREATE TABLE notes (text text)');
});

async function poolAt(address: string, profile = PATIENT) {
  const source = new ConnectionSource(address);
  await source.open();
  const pool = source.pool(profile, { max: 3, idleTimeoutMillis: 0 });
  atEnd(() => pool.end());
  return pool;
}

async function relayed(profile = PATIENT) {
  const { relay, url: address } = await Relay.before(url);
  atEnd(() => relay.close());
  return { relay, pool: await poolAt(address, profile) };
}

const withOptions = (options: string) => `${url}&options=${encodeURIComponent(options)}`;
const withHosts = (...ports: number[]) => url.replace(/@[^/]*/, `@${ports.map((port) => `127.0.0.1:${port}`).join()}`);
const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error('It succeeded')),
    (error: unknown) => error as Error,
  );
const note = (text: string) => `INSERT INTO public.notes VALUES ('${text}')`;
const notes = (text: string) => queryOnce(url, `SELECT FROM notes WHERE text = '${text}'`);

describe('a session', () => {
  test('reads and writes values in one way, whatever its defaults are', async () => {
    const defaults = String.raw`-c DateStyle=SQL,DMY -c TimeZone=Asia/Kathmandu -c IntervalStyle=sql_standard
      -c extra_float_digits=-10 -c client_encoding=LATIN1 -c array_nulls=off -c standard_conforming_strings=off
      -c quote_all_identifiers=on -c default_transaction_isolation=serializable -c synchronous_commit=off
      -c session_replication_role=replica -c transform_null_equals=on -c search_path=public`;
    const pool = await poolAt(withOptions(defaults.replace(/\s+/g, ' ')));
    const { rows } = await pool.query(
      String.raw`
        SELECT date_trunc('day', $1::timestamptz) AS day, interval '1 day 2 hours'::text AS span,
               1797811200123::float8 AS ms, chr(8364) AS euro, $2::text[] AS list, '\n' AS backslash,
               'public.notes'::regclass::text AS name, 1 = NULL AS unknown,
               current_setting('transaction_isolation') AS isolation, current_setting('synchronous_commit') AS durable,
               current_setting('session_replication_role') AS role`,
      [new Date('2030-02-01T23:00:00Z'), [null]],
    );
    expect(rows[0]).toEqual({
      day: new Date('2030-02-01T00:00:00Z'),
      span: '1 day 02:00:00',
      ms: 1797811200123,
      euro: '€',
      list: [null],
      backslash: '\\n',
      name: 'public.notes',
      unknown: null,
      isolation: 'read committed',
      durable: 'on',
      role: 'origin',
    });
  });

  test('fails a statement whose time cannot be read', async () => {
    const pool = await poolAt(url);
    await expect(pool.query(`SELECT '-infinity'::timestamptz`)).rejects.toThrow('a time that cannot be read');
    await expect(pool.query(`SET DateStyle = 'SQL, DMY'; SELECT now()`)).rejects.toThrow('a time that cannot be read');
  });

  test('has the server cancel a statement that passes its limit', async () => {
    const pool = await poolAt(url, { statementTimeoutMs: 1000 });
    expect(errorCode(await failureOf(pool.query(`${note('slow')}; SELECT pg_sleep(60)`)))).toBe('57014');
    expect(await notes('slow')).toEqual([]);
  });

  test('that turns read-only takes the others with it', async () => {
    const pool = await poolAt(url);
    const bystander = failureOf(pool.query('SELECT pg_sleep(50) AS bystander'));
    // A connection that is still being opened is left alone: it asks for itself whether the server takes writes.
    const running = `SELECT FROM pg_stat_activity WHERE query LIKE '%AS bystander'`;
    await waitFor(async () => (await queryOnce(url, running)).length > 0);
    const client = await pool.connect();
    await client.query('SET default_transaction_read_only = on');
    expect(errorCode(await failureOf(client.query(note('refused'))))).toBe('25006');
    expect((await bystander).message).toBe('the server has become read-only');
    client.release();
    await pool.query(note('written'));
  });
});

describe('connecting', () => {
  test('goes on to the next host, also when the one in use goes away', async () => {
    const first = await new Relay(portOf(url)).listen();
    const pool = await poolAt(withHosts(await freePort(), first.port, portOf(url)));
    await pool.query('SELECT');
    expect(first.links).not.toEqual([]);
    await first.close();
    await waitFor(() => pool.query('SELECT'));
  });

  test('takes a read-only server only for reading', async () => {
    const readOnly = withOptions('-c default_transaction_read_only=on');
    await expect(new ConnectionSource(readOnly).open()).rejects.toThrow('default_transaction_read_only is on');
    await new ConnectionSource(readOnly, { onlyReads: true }).open();
  });

  test('for reading, chooses among several hosts by target_session_attrs', async () => {
    const open = (wanted: string) =>
      new ConnectionSource(`${withHosts(portOf(url), portOf(url))}&target_session_attrs=${wanted}`, {
        onlyReads: true,
      }).open();
    await open('primary');
    await expect(open('standby')).rejects.toThrow('does not meet target_session_attrs=standby');
  });

  test.each([
    ['a wrong password', () => url.replace(/:\w+@/, ':hunter2@'), /password authentication failed.*Check the user/],
    ['a missing database', () => url.replace('/test_', '/no_'), /does not exist\. Create the database/],
    ['a server without TLS', () => `${url}&sslmode=require`, /does not support SSL.*sslmode=prefer/],
    ['a missing file', () => `${url}&sslmode=require&sslrootcert=/no/ca.pem`, /\/no\/ca\.pem.*Check the files/],
  ])('names %s', async (_, address, cause) => {
    const { message } = await failureOf(new ConnectionSource(address()).open());
    expect(message).toMatch(cause);
    expect(message).not.toContain(new URL(address()).password);
  });

  test("names each host's own cause", async () => {
    const [closed, mute] = [await freePort(), await new Relay().listen()];
    atEnd(() => mute.close());
    const { message } = await failureOf(
      new ConnectionSource(`${withHosts(closed, mute.port)}&connect_timeout=1`).open(),
    );
    expect(message).toMatch(new RegExp(`:${closed}] .*ECONNREFUSED.*:${mute.port}] no answer within 1 s`));
  });
});

// They wait for the watchdog, so they wait together.
describe('a late answer', () => {
  test.concurrent('on one silent connection ends them all, and its statement never runs', async () => {
    const { relay, pool } = await relayed();
    const [silenced, bystander] = [await pool.connect(), await pool.connect()];
    const link = relay.links.at(-2)!;
    link.silence();
    const failure = await failureOf(silenced.query(note('late')));
    expect([failure.message, isUnavailable(failure)]).toEqual(['a connection has gone silent', true]);
    await expect(bystander.query('SELECT')).rejects.toThrow();
    for (const client of [silenced, bystander]) client.release();

    link.forward();
    await waitFor(() => link.server!.readableEnded || link.server!.destroyed);
    expect((await pool.query(`SELECT FROM public.notes WHERE text = 'late'`)).rows).toEqual([]);
  });

  test.concurrent('from a server that has vanished fails, and its locks go when the server is back', async () => {
    const { relay, url: address } = await Relay.before(url);
    atEnd(() => relay.close());
    const source = new ConnectionSource(`${address}&connect_timeout=2`);
    const connection = await source.connect(PATIENT);
    await connection.query('SELECT pg_advisory_lock(1)');
    relay.silence();
    relay.target = undefined;
    await expect(connection.query('SELECT')).rejects.toThrow('the server does not answer');

    relay.target = portOf(url);
    await source.open();
    await queryOnce(url, 'SELECT pg_advisory_lock(1)');
  });

  test.concurrent('to a slow statement is waited for, with a blocked event loop too', async () => {
    const { relay, pool } = await relayed();
    await pool.query('SELECT');
    const opened = relay.links.length;
    const slow = pool.query('SELECT pg_sleep(5)');
    await waitFor(() => relay.links.length > opened);
    const quick = pool.query('SELECT');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    expect((await Promise.all([slow, quick])).map(({ rowCount }) => rowCount)).toEqual([1, 1]);
  });

  test.concurrent('is given up on when the server does not keep its own limit', async () => {
    const pool = await poolAt(url, { statementTimeoutMs: 1000 });
    const unbounded = `SET statement_timeout = 0; ${note('unbounded')}; SELECT pg_sleep(600) AS unbounded`;
    await expect(pool.query(unbounded)).rejects.toThrow('no answer within 6 s');
    const running = `SELECT FROM pg_stat_activity WHERE query LIKE '%AS unbounded'`;
    await waitFor(async () => (await queryOnce(url, running)).length === 0);
    expect(await notes('unbounded')).toEqual([]);
  });
});
