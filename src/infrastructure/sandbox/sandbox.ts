import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { FairQueue } from '../../core/flow/fair-queue.js';
import { lengthFault, textFault } from '../../core/json/text.js';
import {
  FAILURE_PREFIX,
  TIME_LIMIT_MS,
  type TransformEvent,
  transformFailure,
  type TransformJob,
  type TransformResult,
} from './job.js';
import { SandboxThread } from './thread.js';

export type { TransformEvent, TransformResult } from './job.js';

// Source is compiled for every event, and this much takes a small part of the time limit.
const MAX_SOURCE_LENGTH = 65_536;

// An ordinary transform takes about a millisecond.
const SLOW_MS = 30;

// One slow run may be bad luck. An owner whose every other event hangs must not come back in between.
const QUICK_RUNS_TO_RETURN = { afterSlow: 3, afterLimit: 50 };

// An owner that is forgotten only has to prove itself again.
const MAX_OWNERS_REMEMBERED = 50_000;

// A tenant's checks of unsaved source queue under a key that is no subscription's id, and stay on the unproven thread.
const CHECKS = '';

// About what a thread gets through in one turn. More would be copied to it only to be handed back.
const JOBS_PER_TURN = 16;
const CHARACTERS_PER_TURN = 256 * 1024;

/** Whose transform it is. */
export interface TransformOwner {
  tenantId: string;
  /** The subscription's id, or another that no other tenant uses. */
  id: string;
}

interface QueuedTransform {
  owner: TransformOwner;
  job: TransformJob;
  resolve: (result: TransformResult) => void;
}

const CLOSED = transformFailure('was not run, because Hooklane is shutting down');

class ThreadQueue {
  readonly queue = new FairQueue<QueuedTransform>(({ owner }) => [owner.tenantId, owner.id]);
  readonly thread = new SandboxThread();
  isRunning = false;

  /** The jobs to run next. They stay queued until they have finished. */
  nextTurn(): QueuedTransform[] {
    const turn: QueuedTransform[] = [];
    let characters = 0;
    for (const waiting of this.queue.inTurn()) {
      characters += waiting.job.source.length + (waiting.job.event?.data.length ?? 0);
      if (turn.push(waiting) === JOBS_PER_TURN || characters > CHARACTERS_PER_TURN) break;
    }
    return turn;
  }
}

/**
 * Runs transforms in QuickJS, on three threads: for owners not seen before, for those that have proved quick, and for
 * those that have been slow. So an endless transform holds up only others like it, however many events it has queued.
 * Tenants, and then their subscriptions, share each thread by the time that they use.
 */
export class Sandbox {
  private readonly tracks = { unproven: new ThreadQueue(), quick: new ThreadQueue(), slow: new ThreadQueue() };
  /** How many quick runs each owner still needs before it may use the quick thread. */
  private readonly runsOwed = new LRUCache<string, number>(mostEntries(MAX_OWNERS_REMEMBERED));
  private isClosed = false;

  /** Never rejects. */
  transform(owner: TransformOwner, source: string, event: TransformEvent): Promise<TransformResult> {
    const { id, type, timestamp, labels, data } = event;
    return this.submit(owner, { source, event: { id, type, timestamp, labels, data } });
  }

  /** Why a text cannot be a transform, as the rest of a sentence that starts with "transform". */
  async sourceFault(tenantId: string, source: string): Promise<string | undefined> {
    const unfit = lengthFault(source, MAX_SOURCE_LENGTH) ?? textFault(source, { multiline: true });
    if (unfit) return unfit;
    const result = await this.submit({ tenantId, id: CHECKS }, { source });
    return result.kind === 'error' ? result.message.slice(FAILURE_PREFIX.length) : undefined;
  }

  /** Whatever has not finished ends in an error, so close this after the work that uses it. */
  async close(): Promise<void> {
    this.isClosed = true;
    const tracks = Object.values(this.tracks);
    for (const { resolve } of tracks.flatMap(({ queue }) => queue.takeAll())) resolve(CLOSED);
    await Promise.all(tracks.map(({ thread }) => thread.stop()));
  }

  private submit(owner: TransformOwner, job: TransformJob): Promise<TransformResult> {
    if (this.isClosed) return Promise.resolve(CLOSED);
    // An owner is on one track at a time, even if it has been forgotten while it waited.
    const track =
      Object.values(this.tracks).find(({ queue }) => queue.peek(owner.tenantId, owner.id)) ?? this.trackFor(owner.id);
    return new Promise((resolve) => this.enqueue(track, { owner, job, resolve }));
  }

  private trackFor(owner: string): ThreadQueue {
    const owed = this.runsOwed.get(owner);
    if (owed === undefined) return this.tracks.unproven;
    return owed === 0 ? this.tracks.quick : this.tracks.slow;
  }

  private enqueue(track: ThreadQueue, waiting: QueuedTransform): void {
    track.queue.add(waiting);
    if (!track.isRunning) void this.drain(track);
  }

  private async drain(track: ThreadQueue): Promise<void> {
    track.isRunning = true;
    while (track.queue.size > 0) {
      const turn = track.nextTurn();
      for (const { position, result, cpuMs } of await track.thread.run(turn.map(({ job }) => job))) {
        const waiting = turn[position];
        if (!waiting) continue;
        track.queue.charge(waiting, cpuMs);
        track.queue.delete(waiting);
        this.judge(waiting.owner.id, cpuMs);
        waiting.resolve(result);
      }
      for (const { owner } of turn) {
        const earned = this.trackFor(owner.id);
        if (earned !== track)
          for (const waiting of track.queue.takeAll(owner.tenantId, owner.id)) this.enqueue(earned, waiting);
      }
    }
    track.isRunning = false;
  }

  private judge(owner: string, cpuMs: number): void {
    if (owner === CHECKS) return;
    const owed = this.runsOwed.get(owner) ?? 0;
    if (cpuMs >= TIME_LIMIT_MS) this.runsOwed.set(owner, QUICK_RUNS_TO_RETURN.afterLimit);
    else if (cpuMs > SLOW_MS) this.runsOwed.set(owner, Math.max(owed, QUICK_RUNS_TO_RETURN.afterSlow));
    else this.runsOwed.set(owner, Math.max(0, owed - 1));
  }
}
