// How a command finds the server of its data directory.
import fs from 'node:fs';
import path from 'node:path';

interface Address {
  url: string;
  pid: number;
}

const addressFile = (dataDir: string): string => path.join(dataDir, 'address.json');

/** Returns a function that takes the address away again, unless another server has left its own since. */
export function saveAddress(dataDir: string, url: string): () => void {
  const file = addressFile(dataDir);
  const draft = `${file}.${process.pid}`;
  fs.writeFileSync(draft, `${JSON.stringify({ url, pid: process.pid } satisfies Address)}\n`, { mode: 0o600 });
  fs.renameSync(draft, file);
  return () => {
    if (readAddress(dataDir)?.pid === process.pid) fs.rmSync(file, { force: true });
  };
}

/** A server that was killed leaves its address behind, and whatever has that port now must not get the key. */
export function runningServerUrl(dataDir: string): string | undefined {
  const address = readAddress(dataDir);
  return address && isAlive(address.pid) ? address.url : undefined;
}

function readAddress(dataDir: string): Address | undefined {
  try {
    return JSON.parse(fs.readFileSync(addressFile(dataDir), 'utf8')) as Address;
  } catch {
    return undefined;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
