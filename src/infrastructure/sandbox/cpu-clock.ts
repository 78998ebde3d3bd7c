// A transform is charged for the processor time of its thread, and so not for waiting on a loaded machine.
// Node 20 has no call for that, and no version lets one thread ask about another.
import { readFileSync, realpathSync } from 'node:fs';

// Linux reports in USER_HZ, which is 100 on every architecture that Node supports.
const MS_PER_TICK = 10;

/** Where Linux keeps the calling thread's times. Undefined on other systems. */
export function ownClockFile(): string | undefined {
  try {
    return realpathSync.native('/proc/thread-self/stat');
  } catch {
    return undefined;
  }
}

/** The processor time of the thread that the file belongs to. Without one, that of the process, which is never less. */
export function cpuMs(clockFile: string | undefined): number {
  if (clockFile === undefined) {
    const { user, system } = process.cpuUsage();
    return Math.floor((user + system) / 1000);
  }
  const stat = readFileSync(clockFile, 'utf8');
  // Fields 14 and 15 of proc_pid_stat(5). The second is the thread's name in brackets, and may hold spaces.
  const [user, system] = stat.slice(stat.lastIndexOf(')')).split(' ').slice(12, 14);
  return (Number(user) + Number(system)) * MS_PER_TICK;
}
