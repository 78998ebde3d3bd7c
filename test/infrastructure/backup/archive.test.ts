import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { archiveOf, ArchiveReader } from '../../../src/infrastructure/backup/archive.js';
import type { Manifest } from '../../../src/infrastructure/backup/manifest.js';

const ROWS: Record<string, string[]> = { empty: [], full: ['0\n', 'a\té\n0', '\n'] };
const manifest: Manifest = {
  takenAt: '2026-01-01T00:00:00Z',
  migrations: [],
  keyCheck: null,
  tables: Object.keys(ROWS).map((name) => ({ name, columns: ['c'], partition: null })),
  sequences: [],
};

const joined = async (parts: AsyncIterable<Buffer | string>) =>
  Buffer.concat((await Readable.from(parts).toArray()).map((part) => Buffer.from(part)));

const plain = await joined(archiveOf(manifest, ({ name }) => Readable.from(ROWS[name].map((row) => Buffer.from(row)))));
const whole = gzipSync(plain);

async function read(...pieces: Buffer[]) {
  const archive = new ArchiveReader(Readable.from(pieces), 'The file');
  const rows: Record<string, string> = {};
  for (const { name } of (await archive.manifest()).tables) rows[name] = (await joined(archive.rows())).toString();
  await archive.end();
  return rows;
}

test('rows come back as they were, however the file is split', async () => {
  const rows = { empty: '', full: ROWS.full.join('') };
  expect(await read(whole)).toEqual(rows);
  expect(await read(...Array.from(whole, (byte) => Buffer.of(byte)))).toEqual(rows);
});

test('a file that is cut anywhere, before or after compression, is refused', async () => {
  for (let end = 0; end < whole.length; end++) await expect(read(whole.subarray(0, end))).rejects.toThrow('damaged');
  for (let end = 0; end < plain.length; end++) {
    await expect(read(gzipSync(plain.subarray(0, end)))).rejects.toThrow('damaged');
  }
});

test.each([
  ['a changed checksum', Buffer.from(whole).fill(0, whole.length - 8, whole.length - 4), 'damaged'],
  ['two backups in one', Buffer.concat([whole, whole]), 'damaged'],
  ['an unpacked backup', plain, 'still compressed'],
  ['another gzip file', gzipSync('-- PostgreSQL database dump\n'), 'is not a backup'],
  ['a later layout', gzipSync('hooklane-backup 2\n'), 'written by a newer Hooklane'],
])('%s is refused', async (_name, bytes, message) => {
  await expect(read(bytes)).rejects.toThrow(message);
});
