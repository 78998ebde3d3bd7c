import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { StartUpError } from '../../../src/core/problems/start-up-error.js';
import { generatedAdminKey, generatedEncryptionKey } from '../../../src/infrastructure/config/data-dir.js';

let parent: string;
beforeEach(() => {
  parent = fs.mkdtempSync(path.join(os.tmpdir(), 'hooklane-'));
});
afterEach(() => fs.rmSync(parent, { recursive: true }));

test('each key is made on first use, kept private, and stays the same', () => {
  const dataDir = path.join(parent, 'new/data');
  const adminKey = generatedAdminKey(dataDir);
  expect(fs.readdirSync(dataDir)).toEqual(['admin-key']);
  const encryptionKey = generatedEncryptionKey(dataDir);

  expect(encryptionKey).toHaveLength(32);
  expect([generatedAdminKey(dataDir), generatedEncryptionKey(dataDir)]).toEqual([adminKey, encryptionKey]);
  expect(generatedAdminKey(parent)).not.toBe(adminKey);
  expect(generatedEncryptionKey(parent)).not.toEqual(encryptionKey);
  const modes = ['.', 'admin-key', 'encryption-key'].map((name) => fs.statSync(path.join(dataDir, name)).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600]);
});

const KEY = 'a key that someone typed into an editor';

test.each([
  ['no line end', Buffer.from(KEY)],
  ['a byte-order mark and CRLF', Buffer.from(`\ufeff${KEY}\r\n`)],
  ['UTF-16', Buffer.from(`\ufeff${KEY}\r\n`, 'utf16le')],
  ['big-endian UTF-16', Buffer.from(`\ufeff${KEY}\n`, 'utf16le').swap16()],
])('reads a key file with %s', (_, bytes) => {
  fs.writeFileSync(path.join(parent, 'admin-key'), bytes);
  expect(generatedAdminKey(parent)).toBe(KEY);
});

test('a damaged encryption key is refused, not replaced', () => {
  const file = path.join(parent, 'encryption-key');
  fs.writeFileSync(file, 'cut short');
  expect(() => generatedEncryptionKey(parent)).toThrow(/does not hold a valid key\. Restore/);
  expect(fs.readFileSync(file, 'utf8')).toBe('cut short');
});

test('a directory that cannot be written is refused with the cure', () => {
  fs.writeFileSync(path.join(parent, 'file'), '');
  const generate = () => generatedAdminKey(path.join(parent, 'file/data'));
  expect(generate).toThrow(StartUpError);
  expect(generate).toThrow('Set HOOKLANE_DATA_DIR');
});
