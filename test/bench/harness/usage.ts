// CPU time and memory of processes and their children, from Linux's /proc.
import fs from 'node:fs';
import os from 'node:os';

export const PARTS = ['server', 'PostgreSQL', 'Redis', 'generator', 'receiver'] as const;
export type Pids = Partial<Record<(typeof PARTS)[number], number>>;
export type Usage = Partial<Record<(typeof PARTS)[number], { cpuSeconds: number; peakMb: number }>>;

// USER_HZ, which Linux fixes for programs.
const TICKS_PER_SECOND = 100;
// Often enough to see a heap at its fullest, and seldom enough to cost nothing.
const SAMPLE_MS = 500;

/** Empty if the process has just ended. */
function read(pid: number, file: string) {
  try {
    return fs.readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

const family = (pid: number) => [pid, ...read(pid, `task/${pid}/children`).split(' ').filter(Boolean).map(Number)];
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function cpuSeconds(pid: number) {
  // User and system time: its own, and that of its children that have ended.
  const ticks = (member: number) =>
    read(member, 'stat')
      .replace(/^.*\) /, '')
      .split(' ')
      .slice(11, 15)
      .map(Number);
  return sum(family(pid).flatMap(ticks)) / TICKS_PER_SECOND;
}

/** Resident memory. What PostgreSQL's processes share counts once, as the most that any of them has touched. */
export function memoryMb(pid: number) {
  const statuses = family(pid).map((member) => read(member, 'status'));
  const kb = (field: string) =>
    statuses.map((status) => Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1] ?? 0));
  return (sum(kb('RssAnon')) + Math.max(...kb('RssShmem')) + Math.max(...kb('RssFile'))) / 1024;
}

/** The most that one process has ever had resident, which sampling can miss. */
export const highestMemoryMb = (pid: number) => Number(/VmHWM:\s*(\d+)/.exec(read(pid, 'status'))?.[1]) / 1024;

/** Time for each core in which a virtual machine wanted to run, and its host ran something else. */
function stolenSeconds() {
  const ticks = Number(fs.readFileSync('/proc/stat', 'latin1').split(/\s+/)[8]);
  return ticks / TICKS_PER_SECOND / os.cpus().length;
}

/** What the processes use while `work` runs. */
export async function metered<Result>(pids: Pids, work: () => Promise<Result>) {
  const meters = Object.entries(pids).map(([part, pid]) => ({ part, pid, before: cpuSeconds(pid), peakMb: 0 }));
  const sample = () => {
    for (const meter of meters) meter.peakMb = Math.max(meter.peakMb, memoryMb(meter.pid));
  };
  const timer = setInterval(sample, SAMPLE_MS);
  const startedAt = performance.now();
  const stolenBefore = stolenSeconds();
  const result = await work().finally(() => clearInterval(timer));
  const seconds = (performance.now() - startedAt) / 1000;
  sample();
  const usage: Usage = Object.fromEntries(
    meters.map(({ part, pid, before, peakMb }) => [part, { cpuSeconds: cpuSeconds(pid) - before, peakMb }]),
  );
  return { result, seconds, usage, stolenPercent: (100 * (stolenSeconds() - stolenBefore)) / seconds };
}
