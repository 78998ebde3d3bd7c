import { explainFailures } from '../../../src/infrastructure/database/connect-failure.js';
import { describeDatabase, parseDatabaseUrl } from '../../../src/infrastructure/database/database-url.js';

const parse = (url: string, env = {}) => parseDatabaseUrl(url, env)!;

test.each([
  ['postgres://ada:secret@db/app', 'db:5432/app'],
  ['POSTGRESQL://db:6432', 'db:6432'],
  ['postgres://ada@one:5433,two,[::1]:5434/app', 'one:5433,two:5432,[::1]:5434/app'],
  ['postgres:///app?host=one,two&port=6432', 'one:6432,two:6432/app'],
  ['postgres://db:1/other?port=2&dbname=app', 'db:2/app'],
  ['postgres://ada@/app?host=/run/postgresql', '/run/postgresql/app'],
  ['postgres://ada@%2Frun%2Fpostgresql/app', '/run/postgresql/app'],
  ['postgres:///app', 'localhost:5432,/var/run/postgresql,/tmp/app'],
  ['postgres://db/my%20app%2F1', 'db:5432/my app/1'],
  ['postgres://db/app?user=ada@tenant&password=a@b', 'db:5432/app'],
])('%s leads to %s', (url, place) => {
  expect(describeDatabase(parse(url))).toBe(place);
});

test.each([
  ['p%40ss%2F%C3%A9', 'p@ss/é'],
  ['p@ss:word', 'p@ss:word'],
  ['100%', '100%'],
  ['two words+', 'two words+'],
  ['what?#now', 'what?#now'],
])('the password written %s is %s', (written, password) => {
  expect(parse(`postgres://ada:${written}@db/app`)).toMatchObject({
    hosts: [{ host: 'db' }],
    parameters: { user: 'ada', password, dbname: 'app' },
  });
});

test('PGHOST and PGPORT fill in what the URL leaves out, and hostaddr says where a name is', () => {
  const env = { PGHOST: 'other', PGPORT: '6432' };
  expect(parse('postgres:///app', env).hosts).toEqual([{ host: 'other', port: 6432 }]);
  expect(parse('postgres://db:1/app', env).hosts).toEqual([{ host: 'db', port: 1 }]);
  expect(parse('postgres://db?hostaddr=127.0.0.1').hosts).toEqual([{ host: 'db', port: 5432, address: '127.0.0.1' }]);
});

test.each([
  'mysql://db',
  'postgres://db:port',
  'postgres://db:70000',
  'postgres://ada:Fern/31@db',
  'postgres://?host=a,b,c&port=1,2',
])('%s is not a database URL', (url) => {
  expect(parseDatabaseUrl(url, {})).toBeUndefined();
});

test.each(['31/Fern', '31?Fern', '31#Fern', '/Fern31', 'a@Fern:31/b'])(
  'a failure with the unencoded password %s gives advice, and no part of it',
  (password) => {
    const url = parse(`postgres://ada:${password}@db/app`);
    const [host] = url.hosts;
    const message = explainFailures(url, [{ host, error: new Error(`cannot reach ${host.host}:${host.port}`) }]);
    expect(message).toContain('percent-encoded');
    expect(message).not.toMatch(/31|Fern/);
  },
);
