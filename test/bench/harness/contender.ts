import type { ChildProcess } from 'node:child_process';
import type { Pids } from './usage.js';

/** A running sender: Hooklane or a reference. */
export interface Contender {
  url: string;
  /** May publish for every tenant. */
  key: string;
  process: ChildProcess;
  /** Of the stores that it uses. */
  pids: Pids;
}
