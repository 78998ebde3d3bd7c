import { seconds } from '../../core/time/duration.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import {
  type DueDeliveries,
  type DueDelivery,
  ladderStepOf,
  LONGEST_COMMIT,
  type Track,
  TRACKS,
} from './due-delivery.js';
import { FullScanSchedule } from './full-scan-schedule.js';
import type { TrackQuery, TrackRows } from './read-due-deliveries.sql.js';

type SendingMode = Pick<Endpoint, 'ordered' | 'batch'>;

interface TrackState {
  queue: DueDelivery[];
  /** Something may have come due since the last read. */
  stale: boolean;
  /** The last read was cut off by its limit, at this row. */
  cutAt: DueDelivery | undefined;
  /** No row is due before this, unless it was committed late. A full scan finds those. */
  floor: number;
  fullScan: FullScanSchedule;
  /** The last read began at the floor. If nothing else causes a full scan by this time, it is made then. */
  confirmAt: number;
}

export interface PendingRead {
  queries: TrackQuery[];
  known: string[];
  /** By `performance.now`. */
  startedAt: number;
  /** Handed over by intake while this read was under way, so that it may return them again. */
  addedMeanwhile: Set<string>;
}

/** The next `count` rows of a track, or when to ask again. */
export type NextDeliveries = { track: Track; count: number; bytes: number } | { waitUntil: number };

// A row is committed a little after its due time is set. An ordered lane must not pass over even the latest.
const USUAL_COMMIT = seconds(1);

// The sweep wakes busy lanes sooner than this, all together, so that one statement makes their full scans.
const CONFIRMATION_DELAY = seconds(1);

const NOTHING_QUEUED: NextDeliveries = { waitUntil: Infinity };

const unreadTrack = (): TrackState => ({
  queue: [],
  stale: true,
  cutAt: undefined,
  floor: 0,
  fullScan: new FullScanSchedule(),
  confirmAt: Infinity,
});
const byDueTime = (a: DueDelivery, b: DueDelivery): number => a.dueAt - b.dueAt || (a.eventId < b.eventId ? -1 : 1);

/** The due rows that a lane has in memory, and what it knows of those that it has not. It does no I/O itself. */
export class ReadAheadBuffer {
  /** When the next row that is not yet due will be. */
  private nextDueAt = Infinity;
  private tracks: Record<Track, TrackState> = { new: unreadTrack(), started: unreadTrack(), replay: unreadTrack() };
  /** Queued, in flight or not yet recorded: a read must pass over these. */
  private readonly known = new Map<string, DueDelivery>();
  private reading: PendingRead | undefined;
  private rowsReadAt = 0;
  private retryIsWaiting = false;
  private turn = 0;

  get size(): number {
    return this.tracks.new.queue.length + this.tracks.started.queue.length + this.tracks.replay.queue.length;
  }

  /** When time alone will call for another read. */
  get nextReadAt(): number {
    const { tracks } = this;
    return Math.min(this.nextDueAt, tracks.new.confirmAt, tracks.started.confirmAt, tracks.replay.confirmAt);
  }

  get isEmpty(): boolean {
    return this.known.size === 0 && !this.reading;
  }

  /** As far as it knows, every due row is in flight. */
  get hasNoneWaiting(): boolean {
    return this.size === 0 && TRACKS.every((track) => !this.tracks[track].cutAt);
  }

  markStale(): void {
    for (const track of TRACKS) this.tracks[track].stale = true;
  }

  /** Forgets what is queued and what is being read, which will be read again. */
  reset(): void {
    for (const track of TRACKS) this.forget(this.tracks[track].queue);
    this.tracks = { new: unreadTrack(), started: unreadTrack(), replay: unreadTrack() };
    this.reading = undefined;
  }

  /** Frees the memory of rows that only wait for their batch to fill. */
  dropUntil(until: number): void {
    this.reset();
    for (const track of TRACKS) this.tracks[track].stale = false;
    this.expectDueAt(until);
  }

  expectDueAt(dueAt: number): void {
    this.nextDueAt = Math.min(this.nextDueAt, dueAt);
  }

  expectRetryAt(dueAt: number): void {
    this.expectDueAt(dueAt);
    this.tracks.started.floor = Math.min(this.tracks.started.floor, dueAt);
  }

  forget(rows: readonly DueDelivery[]): void {
    for (const row of rows) this.known.delete(row.eventId);
  }

  /** Takes rows straight from intake, or leaves them to be read. `commitStartedAt` is by `performance.now`. */
  addCommitted(rows: DueDelivery[], room: number, commitStartedAt: number): void {
    const state = this.tracks.new;
    const mayHaveBeenRead = this.rowsReadAt >= commitStartedAt;
    if (mayHaveBeenRead || state.stale || state.cutAt || state.queue.length + rows.length > room) {
      state.stale = true;
      state.floor = Math.min(state.floor, (rows[0]?.dueAt ?? Infinity) - USUAL_COMMIT);
      return;
    }
    for (const row of rows) this.reading?.addedMeanwhile.add(row.eventId);
    this.enqueue(state, rows);
  }

  /** Starts a read if a track has run low and may have more. */
  beginRead(depth: number, { ordered }: SendingMode, now: number): PendingRead | undefined {
    if (now >= this.nextReadAt) {
      if (now >= this.nextDueAt) this.nextDueAt = Infinity;
      for (const track of TRACKS) this.tracks[track].confirmAt = Infinity;
      this.markStale();
    }
    if (this.reading) return undefined;
    const queries: TrackQuery[] = [];
    for (const track of TRACKS) {
      // An ordered lane has one line for new and replayed events, so it reads both or neither.
      const line = this.tracks[ordered && track === 'replay' ? 'new' : track];
      if ((!line.stale && !line.cutAt) || line.queue.length > depth / 2) continue;
      const after = ordered && track === 'replay' ? queries[0]?.after : this.cursorOf(track, ordered, now);
      queries.push({ track, limit: depth - line.queue.length, after });
    }
    if (queries.length === 0) return undefined;
    for (const { track } of queries) this.tracks[track].stale = false;
    return (this.reading = {
      queries,
      known: [...this.known.keys()],
      startedAt: performance.now(),
      addedMeanwhile: new Set(),
    });
  }

  endRead(reading: PendingRead, results: Record<Track, TrackRows>, { ordered }: SendingMode, now: number): void {
    if (this.reading !== reading) return;
    this.reading = undefined;
    for (const { track, limit, after } of reading.queries) {
      this.expectDueAt(results[track].nextDueAt);
      if (track === 'started') this.retryIsWaiting = results.started.nextDueAt < Infinity;
      if (ordered && track === 'replay') continue;
      const merged = ordered && track === 'new' ? [...results.new.rows, ...results.replay.rows] : results[track].rows;
      const rows = merged.sort(byDueTime).slice(0, limit);
      const state = this.tracks[track];
      state.cutAt = rows[limit - 1];
      state.floor = Math.min(state.floor, rows[0]?.dueAt ?? Infinity);
      // Only a full scan can say that a track is empty.
      state.confirmAt = Infinity;
      if (!after) state.fullScan.scanned(now, performance.now() - reading.startedAt);
      else if (after.eventId !== '') state.stale = true;
      else if (!state.cutAt) state.confirmAt = state.fullScan.dueAt + CONFIRMATION_DELAY;
      if (rows.length > 0) this.rowsReadAt = performance.now();
      this.enqueue(
        state,
        rows.filter((row) => !reading.addedMeanwhile.has(row.eventId)),
      );
    }
  }

  /** Tracks take turns, except on an ordered lane, where what has been started holds back the rest. */
  peek(mode: SendingMode, now: number): NextDeliveries {
    if (this.size === 0) return NOTHING_QUEUED;
    if (mode.ordered) {
      const { queue, cutAt } = this.tracks.started;
      return this.peekTrack(queue.length > 0 || cutAt || this.retryIsWaiting ? 'started' : 'new', mode, now);
    }
    let waitUntil = Infinity;
    for (let step = 1; step <= TRACKS.length; step++) {
      const peek = this.peekTrack(TRACKS[(this.turn + step) % TRACKS.length] ?? 'new', mode, now);
      if ('track' in peek) return peek;
      waitUntil = Math.min(waitUntil, peek.waitUntil);
    }
    return { waitUntil };
  }

  take(track: Track, count: number): DueDeliveries {
    this.turn = TRACKS.indexOf(track);
    return this.tracks[track].queue.splice(0, count) as DueDeliveries;
  }

  /** Where a read starts: at the start of the track, after the last read's rows, or at the floor. */
  private cursorOf(track: Track, ordered: boolean, now: number): TrackQuery['after'] {
    const state = this.tracks[track];
    const isFullScan = now >= state.fullScan.dueAt;
    if (!isFullScan && !ordered && state.cutAt) return state.cutAt;
    const cursor = isFullScan ? undefined : { dueAt: state.floor - 1, eventId: '' };
    state.floor = now - (ordered ? LONGEST_COMMIT : USUAL_COMMIT);
    for (const row of this.known.values()) {
      if (ordered || row.track === track) state.floor = Math.min(state.floor, row.dueAt);
    }
    return cursor;
  }

  private peekTrack(track: Track, { batch }: SendingMode, now: number): NextDeliveries {
    const { queue, cutAt } = this.tracks[track];
    const [first] = queue;
    if (!first) return NOTHING_QUEUED;
    if (!batch || track === 'started') return { track, count: 1, bytes: first.bytes };

    let count = 0;
    let bytes = 0;
    for (const row of queue) {
      if (count === batch.maxEvents || (count > 0 && bytes + row.bytes > batch.maxBytes)) break;
      // A batch climbs the ladder as one.
      if (ladderStepOf(row) !== ladderStepOf(first)) break;
      count++;
      bytes += row.bytes;
    }
    if (count === batch.maxEvents || count < queue.length) return { track, count, bytes };
    if (cutAt) return { waitUntil: Infinity };
    // A replay or a manual retry does not wait for its batch to fill.
    const waitUntil = first.track === 'replay' || first.generation > 0 ? now : first.dueAt + batch.maxWaitMs;
    return waitUntil <= now ? { track, count, bytes } : { waitUntil };
  }

  private enqueue(state: TrackState, rows: DueDelivery[]): void {
    for (const row of rows) {
      this.known.set(row.eventId, row);
      state.queue.push(row);
    }
  }
}
