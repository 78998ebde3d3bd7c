import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const folderOf = (version: number) =>
  fileURLToPath(new URL(version === 1 ? 'fixture' : `fixture-${version}`, import.meta.url));

/** One for each version of the storage format. */
export function readFixtures() {
  const fixtures = [];
  for (let version = 1; existsSync(folderOf(version)); version++) {
    const read = (name: string) => readFileSync(path.join(folderOf(version), name), 'utf8');
    fixtures.push({
      version,
      backup: path.join(folderOf(version), 'backup.gz'),
      schema: read('schema.txt').trim().split(/\r?\n/),
      ...JSON.parse(read('contents.json')),
    });
  }
  return fixtures;
}
