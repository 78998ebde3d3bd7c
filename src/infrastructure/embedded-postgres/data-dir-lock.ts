import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { StartUpError } from '../../core/problems/start-up-error.js';

// From macOS's <fcntl.h>. Node has no name for it.
const O_EXLOCK = 0x20;

type Release = () => void;

/** A lock that the kernel releases when its process dies. Unlike a file with a process id, it is never stale. */
export async function lockDataDir(dataDir: string): Promise<Release> {
  try {
    return process.platform === 'darwin' ? lockFile(dataDir) : await lockName(dataDir);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === 'EADDRINUSE' || code === 'EAGAIN' ? dataDirInUse(dataDir) : error;
  }
}

export function dataDirInUse(dataDir: string): StartUpError {
  return new StartUpError(
    `Another Hooklane is running on the data directory ${dataDir}. Stop it, or set HOOKLANE_DATA_DIR to another directory.`,
  );
}

function lockFile(dataDir: string): Release {
  const { O_CREAT, O_RDWR, O_NONBLOCK } = fs.constants;
  const descriptor = fs.openSync(path.join(dataDir, 'lock'), O_CREAT | O_RDWR | O_NONBLOCK | O_EXLOCK, 0o600);
  return () => fs.closeSync(descriptor);
}

/** Only one process can listen on an abstract socket (Linux) or a named pipe (Windows), and neither leaves a file. */
async function lockName(dataDir: string): Promise<Release> {
  const name = `hooklane-${createHash('sha256').update(fs.realpathSync(dataDir)).digest('hex')}`;
  const server = net.createServer((socket) => socket.destroy()).unref();
  await once(server.listen(process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `\0${name}`), 'listening');
  return () => server.close();
}
