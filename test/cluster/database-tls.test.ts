import { appendFileSync, chownSync, mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { ConnectionSource } from '../../src/infrastructure/database/connection-source.js';
import { MAINTENANCE } from '../../src/infrastructure/database/session-settings.js';
import { Postgres } from '../faults/stores.js';
import { Authority } from '../support/certificates.js';
import { queryOnce } from '../support/postgres.js';
import { atEnd } from '../support/use-server.js';
import { waitFor } from '../support/wait.js';

let folder: string;
let postgres: Postgres;

// The server's certificate is for db.test, from a private authority, and the URL says 127.0.0.1.
beforeAll(async () => {
  folder = mkdtempSync(path.join(tmpdir(), 'hooklane-tls-'));
  atEnd(() => rm(folder, { recursive: true }));
  postgres = new Postgres({ fsync: 'off', shared_buffers: '16MB' });
  atEnd(() => postgres.remove());
  await postgres.start();

  const [authority, stranger] = [await Authority.create(), await Authority.create()];
  const [server, client] = [await authority.issue('db.test'), await authority.issue('carol')];
  const files = { ca: authority.ca, stranger: stranger.ca, cert: client.cert, key: client.key };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text, { mode: 0o600 });
  const { uid, gid } = statSync(postgres.clusterDir);
  const rules = 'hostssl all carol all cert\nhost all hooklane all scram-sha-256\n';
  const serverFiles = {
    'server.crt': server.cert,
    'server.key': server.key,
    'ca.crt': authority.ca,
    'pg_hba.conf': rules,
  };
  for (const [name, text] of Object.entries(serverFiles)) {
    writeFileSync(path.join(postgres.clusterDir, name), text, { mode: 0o600 });
    chownSync(path.join(postgres.clusterDir, name), uid, gid);
  }
  appendFileSync(path.join(postgres.clusterDir, 'postgresql.auto.conf'), `ssl = on\nssl_ca_file = 'ca.crt'\n`);
  await queryOnce(postgres.url, 'CREATE ROLE carol LOGIN; SELECT pg_reload_conf()');
  await waitFor(() => isEncrypted('sslmode=require'));
});

/** `$` in the query stands for the folder with the client's files. */
async function isEncrypted(query: string) {
  const url = postgres.url.replace(/\?.*/, `?${query.replaceAll('$', folder)}`);
  const connection = await new ConnectionSource(url).connect(MAINTENANCE);
  const { rows } = await connection.query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()');
  await connection.end();
  return rows[0].ssl;
}

test.each([
  ['', true],
  ['sslmode=disable', false],
  ['sslmode=allow', false],
  ['sslmode=prefer', true],
  ['sslmode=require', true],
  ['sslmode=require&sslrootcert=$/ca', true],
  ['sslmode=require&channel_binding=require', true],
  ['sslmode=require&sslnegotiation=direct', true],
  ['sslmode=verify-ca&sslrootcert=$/ca', true],
  ['sslmode=verify-full&sslrootcert=$/ca&host=db.test&hostaddr=127.0.0.1', true],
  ['sslmode=allow&user=carol&sslcert=$/cert&sslkey=$/key', true],
  ['sslmode=no-verify', true],
  ['ssl=true', true],
  ['ssl=0', false],
])('?%s connects, and whether with TLS is %s', async (query, encrypted) => {
  expect(await isEncrypted(query)).toBe(encrypted);
});

test.each([
  ['sslmode=require&sslrootcert=$/stranger', 'Set sslrootcert'],
  ['sslmode=verify-ca&sslrootcert=$/stranger', 'Set sslrootcert'],
  ['sslmode=verify-ca', 'Set sslrootcert'],
  ['sslmode=verify-full', 'Set sslrootcert'],
  ['sslrootcert=system&host=db.test&hostaddr=127.0.0.1', 'Set sslrootcert'],
  ['sslmode=verify-full&sslrootcert=$/ca', 'Use a host name that the certificate has'],
  ['sslmode=disable&user=carol', 'may accept only TLS'],
  ['user=carol', 'requires a valid client certificate'],
])('?%s is refused with: %s', async (query, advice) => {
  await expect(isEncrypted(query)).rejects.toThrow(advice);
});

test("sslrootcert=system trusts the system's authorities, and checks the name", async () => {
  process.env.SSL_CERT_FILE = path.join(folder, 'ca');
  try {
    expect(await isEncrypted('sslrootcert=system&host=db.test&hostaddr=127.0.0.1')).toBe(true);
    await expect(isEncrypted('sslrootcert=system')).rejects.toThrow('Use a host name that the certificate has');
  } finally {
    delete process.env.SSL_CERT_FILE;
  }
});
