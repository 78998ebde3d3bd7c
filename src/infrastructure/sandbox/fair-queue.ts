import type { TransformJob, TransformResult } from './job.js';

export interface QueuedTransform {
  owner: string;
  job: TransformJob;
  resolve: (result: TransformResult) => void;
}

interface Line {
  waiting: Set<QueuedTransform>;
  spentMs: number;
}

// About what a thread gets through in one turn. More would be copied to it only to be handed back.
const JOBS_PER_TURN = 16;
const CHARACTERS_PER_TURN = 256 * 1024;

/** A line of jobs for each owner. Owners share a thread by the time that they use, however many jobs they queue. */
export class FairQueue {
  private readonly lines = new Map<string, Line>();
  /** What the least served owner had spent at the last turn. A newcomer starts level with it. */
  private levelMs = 0;

  get isEmpty(): boolean {
    return this.lines.size === 0;
  }

  has(owner: string): boolean {
    return this.lines.has(owner);
  }

  add(waiting: QueuedTransform): void {
    const line = this.lines.get(waiting.owner) ?? { waiting: new Set(), spentMs: this.levelMs };
    line.waiting.add(waiting);
    this.lines.set(waiting.owner, line);
  }

  /** The jobs to run next, from the least served owners. They stay queued until they are settled. */
  nextTurn(): QueuedTransform[] {
    const lines = [...this.lines.values()].sort((a, b) => a.spentMs - b.spentMs);
    this.levelMs = lines[0]?.spentMs ?? 0;
    const share = Math.ceil(JOBS_PER_TURN / lines.length);
    const turn: QueuedTransform[] = [];
    let characters = 0;
    for (const line of lines) {
      let taken = 0;
      for (const waiting of line.waiting) {
        if (taken++ === share) break;
        characters += waiting.job.source.length + (waiting.job.event?.data.length ?? 0);
        if (turn.push(waiting) === JOBS_PER_TURN || characters > CHARACTERS_PER_TURN) return turn;
      }
    }
    return turn;
  }

  settle(waiting: QueuedTransform, spentMs: number): void {
    const line = this.lines.get(waiting.owner);
    if (!line) return;
    line.spentMs += spentMs;
    line.waiting.delete(waiting);
    if (line.waiting.size === 0) this.lines.delete(waiting.owner);
  }

  /** Takes out an owner's jobs, in order. */
  remove(owner: string): QueuedTransform[] {
    const waiting = [...(this.lines.get(owner)?.waiting ?? [])];
    this.lines.delete(owner);
    return waiting;
  }

  removeAll(): QueuedTransform[] {
    return [...this.lines.keys()].flatMap((owner) => this.remove(owner));
  }
}
