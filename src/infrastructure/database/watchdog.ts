import pg from 'pg';
import { seconds } from '../../core/time/duration.js';
import { type Connection, NoSessionError, STARTED_AT } from './connection.js';
import { sqlOn } from './sql.js';

// Time is counted in ticks. A blocked event loop makes one tick of any delay, and reads its sockets before the next.
const TICK = 500;
// Most statements are long done by now. A slower one costs a question to the server on every other tick.
const ASK_AFTER = seconds(2);
const ASK_INTERVAL = seconds(1);
// An answer can be on its way while the server says that it has sent it, so the server must go on saying so this long.
const CONFIRM_AFTER = seconds(1);
// A large statement gets time to reach the server, even at 250 kB a second.
const SLOWEST_BYTES_PER_MS = 250;
// The server's own limit comes first, so a statement that is given up on has been cancelled there.
const BEYOND_SERVER_LIMIT = seconds(5);

const BACKENDS = `
  SELECT pid, ${STARTED_AT} AS "startedAt", state LIKE 'idle%' AS idle,
         wait_event_type = 'Client' AS "waitsForClient", wait_event = 'SyncRep' AS "waitsForStandby"
  FROM pg_stat_activity WHERE pid = ANY ($1)`;

/** The flags are null where the server does not show them. */
interface BackendState {
  pid: number;
  startedAt: string | null;
  idle: boolean | null;
  waitsForClient: boolean | null;
  waitsForStandby: boolean | null;
}

/** A statement that has not been answered. Its times are the watchdog's. */
interface Wait {
  answers: number;
  since: number;
  /** When the server first said that it is not working on it. */
  unattendedSince?: number;
  waitsForStandby?: boolean;
}

interface Watched {
  bytesRead: number;
  heardAt: number;
  wait?: Wait;
}

export interface WatchdogActions {
  /** A new connection, on which to ask about the others. */
  connect(): Promise<Connection>;
  giveUp(connections: Connection[], reason: string, probe?: Connection): Promise<void>;
}

/**
 * Tells a silent connection from a slow statement. When an answer is late it asks the server, over a new connection,
 * what that session is doing. A session that works or waits for a lock is left alone, up to its statement's limit.
 */
export class Watchdog {
  private readonly watched = new Map<Connection, Watched>();
  private now = 0;
  private ticker: NodeJS.Timeout | undefined;
  private probe: Connection | undefined;
  private asking = false;
  private askedAt = -Infinity;

  constructor(private readonly actions: WatchdogActions) {}

  get connections(): Connection[] {
    return [...this.watched.keys()];
  }

  /** Whether a commit has been waiting for a synchronous standby for seconds. */
  get waitsForStandby(): boolean {
    return [...this.watched.values()].some(({ wait }) => wait?.waitsForStandby);
  }

  watch(connection: Connection): void {
    this.watched.set(connection, { bytesRead: 0, heardAt: this.now });
    this.ticker ??= setInterval(() => this.tick(), TICK).unref();
    connection.once('end', () => {
      this.watched.delete(connection);
      if (this.probe === connection) this.probe = undefined;
      if (this.watched.size > 0) return;
      clearInterval(this.ticker);
      this.ticker = undefined;
    });
  }

  private tick(): void {
    this.now += TICK;
    const late = new Map<Connection, Wait>();
    for (const [connection, watched] of this.watched) {
      const wait = this.observe(connection, watched);
      if (!wait) continue;
      const limit = connection.plan.profile.statementTimeoutMs;
      const isLate = this.now - Math.max(wait.since, watched.heardAt) >= ASK_AFTER;
      if (connection === this.probe) {
        if (isLate) connection.discard('no answer');
      } else if (limit > 0 && this.now - wait.since > limit + BEYOND_SERVER_LIMIT) {
        void this.actions.giveUp([connection], `no answer within ${(limit + BEYOND_SERVER_LIMIT) / 1000} s`);
      } else if (isLate) late.set(connection, wait);
    }
    if (this.asking) return;
    if (late.size === 0) this.closeProbe();
    else if (this.now - this.askedAt >= ASK_INTERVAL) void this.ask(late);
  }

  private observe(connection: Connection, watched: Watched): Wait | undefined {
    const { answers, backend, readyForQuery, socket } = connection;
    if (!backend || socket.destroyed) return undefined;
    if (readyForQuery) watched.wait = undefined;
    else if (watched.wait?.answers !== answers) watched.wait = { answers, since: this.now };
    if (socket.bytesRead !== watched.bytesRead) {
      watched.bytesRead = socket.bytesRead;
      watched.heardAt = this.now;
      if (watched.wait) watched.wait.unattendedSince = undefined;
    }
    return watched.wait;
  }

  private async ask(late: Map<Connection, Wait>): Promise<void> {
    this.asking = true;
    this.askedAt = this.now;
    try {
      this.probe ??= await this.actions.connect().catch((error: unknown) => this.judgeFailureToConnect(error));
      const { probe } = this;
      if (!probe) return;
      const pids = [...late.keys()].map(({ backend }) => backend?.pid);
      const states = await sqlOn(probe).run<BackendState>(BACKENDS, [pids]);
      const silent = [...late].filter(([connection, wait]) => this.isSilent(connection, wait, probe, states));
      const lost = silent.length > 0 ? this.connections.filter((connection) => connection !== probe) : [];
      await this.actions.giveUp(lost, 'a connection has gone silent', probe);
    } catch {
      // The probe has failed, which proves nothing about the others. The next question gets a new one.
      this.closeProbe();
    } finally {
      this.asking = false;
    }
  }

  private isSilent(connection: Connection, wait: Wait, probe: Connection, states: BackendState[]): boolean {
    const { backend, answers, plan } = connection;
    // A backup's address may lead to any of several standbys, and one knows nothing of another's sessions.
    if (answers !== wait.answers || backend?.serverStartedAt !== probe.backend?.serverStartedAt) return false;
    const state = states.find(({ pid, startedAt }) => pid === backend?.pid && startedAt === backend.startedAt);
    wait.waitsForStandby = state?.waitsForStandby ?? false;
    // In the middle of a COPY, which has no limit, the server rightly waits for a slow disk or pipe at this end.
    const isUnattended =
      !state || (state.waitsForClient && (state.idle === true || plan.profile.statementTimeoutMs > 0));
    wait.unattendedSince = isUnattended ? (wait.unattendedSince ?? this.askedAt) : undefined;
    const patience = CONFIRM_AFTER + Math.floor(connection.unansweredBytes / SLOWEST_BYTES_PER_MS / TICK) * TICK;
    return wait.unattendedSince !== undefined && this.askedAt - wait.unattendedSince >= patience;
  }

  /** The server is away only if it neither refused the new connection nor says anything on the old ones. */
  private async judgeFailureToConnect(error: unknown): Promise<undefined> {
    const causes = error instanceof Error && Array.isArray(error.cause) ? error.cause : [];
    const refused = causes.some((cause) => cause instanceof pg.DatabaseError || cause instanceof NoSessionError);
    const heard = [...this.watched].some(([{ backend }, { heardAt }]) => backend && this.now - heardAt < ASK_AFTER);
    if (!refused && !heard) await this.actions.giveUp(this.connections, 'the server does not answer');
    return undefined;
  }

  private closeProbe(): void {
    void this.probe?.end();
    this.probe = undefined;
  }
}
