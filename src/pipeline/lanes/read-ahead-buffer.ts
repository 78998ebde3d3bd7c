import { MAX_BATCH_BYTES } from '../../core/formats/delivery-options.js';
import type { Endpoint } from '../../resources/subscriptions/endpoint.js';
import { seconds } from '../../core/time/duration.js';
import { type Due, type Load, type Track, TRACKS } from './due-delivery.js';
import type { TrackQuery, TrackRows } from './read-due-deliveries.sql.js';

type Manner = Pick<Endpoint, 'ordered' | 'batch'>;

interface TrackState {
  queue: Due[];
  /** Something may have come due since the last read. */
  stirred: boolean;
  /** The last read was cut off by its limit, at this row. */
  cutAt: Due | undefined;
  readFromStartAt: number;
}

export interface Reading {
  queries: TrackQuery[];
  known: string[];
  /** Handed over by intake while this read was under way, so that it may return them again. */
  handed: Set<string>;
}

/** The next `count` rows of a track, or when to ask again. */
export type Offer = { track: Track; count: number; bytes: number } | { waitUntil: number };

// A cursor spares a draining lane the walk over its deleted rows. Rows can commit behind it, so it is trusted only
// this long, and never to say that a track is empty.
const CURSOR_LIFE = seconds(1);

const unreadTrack = (): TrackState => ({ queue: [], stirred: true, cutAt: undefined, readFromStartAt: 0 });
const byDueTime = (a: Due, b: Due): number => a.dueAt - b.dueAt || (a.eventId < b.eventId ? -1 : 1);

/** The due rows that a lane has in memory, and what it knows of those that it has not. It does no I/O itself. */
export class ReadAhead {
  /** When the next row that is not yet due will be. */
  nextDueAt = Infinity;
  private tracks: Record<Track, TrackState> = { new: unreadTrack(), started: unreadTrack(), replay: unreadTrack() };
  /** Queued, in flight or not yet recorded: a read must pass over these. */
  private readonly known = new Set<string>();
  private reading: Reading | undefined;
  private rowsReadAt = 0;
  private retryIsWaiting = false;
  private turn = 0;

  get size(): number {
    return this.tracks.new.queue.length + this.tracks.started.queue.length + this.tracks.replay.queue.length;
  }

  get isEmpty(): boolean {
    return this.known.size === 0 && !this.reading;
  }

  stir(): void {
    for (const track of TRACKS) this.tracks[track].stirred = true;
  }

  /** Forgets what is queued and what is being read, which will be read again. */
  reset(): void {
    for (const track of TRACKS) this.forget(this.tracks[track].queue);
    this.tracks = { new: unreadTrack(), started: unreadTrack(), replay: unreadTrack() };
    this.reading = undefined;
  }

  /** Frees the memory of rows that only wait for their batch to fill. */
  shelve(until: number): void {
    this.reset();
    for (const track of TRACKS) this.tracks[track].stirred = false;
    this.expect(until);
  }

  expect(dueAt: number): void {
    this.nextDueAt = Math.min(this.nextDueAt, dueAt);
  }

  forget(rows: readonly Due[]): void {
    for (const row of rows) this.known.delete(row.eventId);
  }

  /** Takes rows straight from intake, or leaves them to be read. `commitStartedAt` is by `performance.now`. */
  hand(rows: Due[], room: number, commitStartedAt: number): void {
    const state = this.tracks.new;
    const mayHaveBeenRead = this.rowsReadAt >= commitStartedAt;
    if (mayHaveBeenRead || state.stirred || state.cutAt || state.queue.length + rows.length > room) {
      state.stirred = true;
      return;
    }
    for (const row of rows) this.reading?.handed.add(row.eventId);
    this.enqueue(state, rows);
  }

  /** Starts a read if a track has run low and may have more. */
  beginRead(depth: number, { ordered }: Manner, now: number): Reading | undefined {
    if (now >= this.nextDueAt) {
      this.nextDueAt = Infinity;
      this.stir();
    }
    if (this.reading) return undefined;
    const queries: TrackQuery[] = [];
    for (const track of TRACKS) {
      // An ordered lane has one line for new and replayed events, so it reads both or neither.
      const line = this.tracks[ordered && track === 'replay' ? 'new' : track];
      if ((!line.stirred && !line.cutAt) || line.queue.length > depth / 2) continue;
      const after = ordered || now - line.readFromStartAt > CURSOR_LIFE ? undefined : line.cutAt;
      if (!after) line.readFromStartAt = now;
      queries.push({ track, limit: depth - line.queue.length, after });
    }
    if (queries.length === 0) return undefined;
    for (const { track } of queries) this.tracks[track].stirred = false;
    return (this.reading = { queries, known: [...this.known], handed: new Set() });
  }

  endRead(reading: Reading, results: Record<Track, TrackRows>, { ordered }: Manner): void {
    if (this.reading !== reading) return;
    this.reading = undefined;
    for (const { track, limit, after } of reading.queries) {
      this.expect(results[track].nextDueAt);
      if (track === 'started') this.retryIsWaiting = results.started.nextDueAt < Infinity;
      if (ordered && track === 'replay') continue;
      const merged = ordered && track === 'new' ? [...results.new.rows, ...results.replay.rows] : results[track].rows;
      const rows = merged.sort(byDueTime).slice(0, limit);
      const state = this.tracks[track];
      state.cutAt = rows[limit - 1];
      state.stirred ||= after !== undefined;
      if (rows.length > 0) this.rowsReadAt = performance.now();
      this.enqueue(
        state,
        rows.filter((row) => !reading.handed.has(row.eventId)),
      );
    }
  }

  /** Tracks take turns, except on an ordered lane, where what has been started holds back the rest. */
  offer(manner: Manner, now: number): Offer {
    if (manner.ordered) {
      const { queue, cutAt } = this.tracks.started;
      return this.offerOf(queue.length > 0 || cutAt || this.retryIsWaiting ? 'started' : 'new', manner, now);
    }
    let waitUntil = Infinity;
    for (let step = 1; step <= TRACKS.length; step++) {
      const offer = this.offerOf(TRACKS[(this.turn + step) % TRACKS.length] ?? 'new', manner, now);
      if ('track' in offer) return offer;
      waitUntil = Math.min(waitUntil, offer.waitUntil);
    }
    return { waitUntil };
  }

  take(track: Track, count: number): Load {
    this.turn = TRACKS.indexOf(track);
    return this.tracks[track].queue.splice(0, count) as Load;
  }

  private offerOf(track: Track, { batch }: Manner, now: number): Offer {
    const { queue, cutAt } = this.tracks[track];
    const [first] = queue;
    if (!first) return { waitUntil: Infinity };
    if (!batch || track === 'started') return { track, count: 1, bytes: first.bytes };

    let count = 0;
    let bytes = 0;
    for (const row of queue) {
      if (count === batch.maxEvents || (count > 0 && bytes + row.bytes > MAX_BATCH_BYTES)) break;
      count++;
      bytes += row.bytes;
    }
    if (count === batch.maxEvents || count < queue.length) return { track, count, bytes };
    if (cutAt) return { waitUntil: Infinity };
    // What a person has asked for again does not wait for company.
    const waitUntil = first.track === 'replay' || first.generation > 0 ? now : first.dueAt + batch.maxWaitMs;
    return waitUntil <= now ? { track, count, bytes } : { waitUntil };
  }

  private enqueue(state: TrackState, rows: Due[]): void {
    for (const row of rows) {
      this.known.add(row.eventId);
      state.queue.push(row);
    }
  }
}
