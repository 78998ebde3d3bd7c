import fs from 'node:fs';
import { availableParallelism } from 'node:os';

/** The machine's cores, or fewer if a container's limit says so. Node heeds that limit only from version 22. */
export function usableCores(): number {
  return Math.min(availableParallelism(), Math.ceil(containerLimit()) || Infinity);
}

/** NaN if there is none. The file holds a quota and a period, such as `200000 100000` or `max 100000`. */
function containerLimit(): number {
  try {
    const [quota, period] = fs.readFileSync('/sys/fs/cgroup/cpu.max', 'utf8').split(' ');
    return Number(quota) / Number(period);
  } catch {
    return NaN;
  }
}
