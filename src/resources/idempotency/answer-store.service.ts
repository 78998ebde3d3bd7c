import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import { currentRequest } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import type { Answer, AnswerStore, IdempotentRequest } from '../../infrastructure/http/idempotency.interceptor.js';
import { Log } from '../../infrastructure/observability/log.js';
import { openWith, sealWith } from '../secrets/sealing.js';
import { VaultService } from '../secrets/vault.service.js';
import { claim, endLease, forget, LEASE, markCommitted, renewLease, storeAnswer } from './idempotent-requests.sql.js';

// Outlasts a lease, and ends before the 30 s after which clients and proxies commonly give up.
const LONGEST_WAIT = seconds(25);
// Most requests are done by the first look, and one that calls an endpoint takes seconds.
const FIRST_POLL = 25;
const SLOWEST_POLL = 500;

/**
 * Lets one of a request's repeats do the work, and keeps its answer, sealed. A repeat that waits holds no connection.
 * The work's own transaction marks the key, so no crash can make the change happen twice.
 */
@Injectable()
export class AnswerStoreService implements AnswerStore {
  /** The last in line for each key. Only the first in line asks the database, however many repeats there are. */
  private readonly lines = new Map<string, Promise<unknown>>();

  constructor(
    private readonly database: Database,
    private readonly vault: VaultService,
    private readonly log: Log,
  ) {}

  async once(request: IdempotentRequest, work: () => Promise<Answer>): Promise<Answer> {
    const deadline = performance.now() + LONGEST_WAIT;
    const start = (): Promise<Answer> => this.claimOrWait(request, work, deadline);
    const turn = this.lines.get(request.id)?.then(start, start) ?? start();
    this.lines.set(request.id, turn);
    try {
      return await turn;
    } finally {
      if (this.lines.get(request.id) === turn) this.lines.delete(request.id);
    }
  }

  private async claimOrWait(
    request: IdempotentRequest,
    work: () => Promise<Answer>,
    deadline: number,
  ): Promise<Answer> {
    for (let delay = FIRST_POLL; ; delay = Math.min(2 * delay, SLOWEST_POLL)) {
      currentRequest()?.clientLeft.throwIfAborted();
      const earlier = await claim(this.database, request);
      if (earlier === 'claimed') return this.run(request, work);
      if (earlier.state === 'answered') return this.open(request, earlier.sealed);
      if (earlier.state === 'lost') throw answerLost();
      if (performance.now() > deadline) throw stillRunning();
      await pause(delay);
    }
  }

  private async run(request: IdempotentRequest, work: () => Promise<Answer>): Promise<Answer> {
    const borrower = currentRequest();
    if (!borrower) throw new Error('An idempotent request must run inside RequestQueriesInterceptor.');
    const filed = (): IdempotentRequest => ({ ...request, tenantId: request.tenantId ?? borrower.tenantId });
    borrower.beforeCommit = async (transaction) => {
      if (!(await markCommitted(transaction, filed()))) throw stillRunning();
    };
    const renewal = setInterval(() => void this.tolerate(renewLease(this.database, request)), LEASE / 3);
    try {
      const answer = await work();
      await this.tolerate(storeAnswer(this.database, filed(), this.seal(request, answer)));
      return answer;
    } catch (error) {
      clearInterval(renewal);
      await this.tolerate((isRefusal(error) ? forget : endLease)(this.database, request));
      throw error;
    } finally {
      clearInterval(renewal);
    }
  }

  /** Twice, since an answer may hold an API key, which the database and the encryption key together must not give away. */
  private seal({ id, secret }: IdempotentRequest, answer: Answer): Buffer {
    return this.vault.seal(sealWith(secret, JSON.stringify(answer), id).toString('base64'), id);
  }

  private open({ id, secret }: IdempotentRequest, sealed: Buffer): Answer {
    return JSON.parse(openWith(secret, Buffer.from(this.vault.open(sealed, id), 'base64'), id)) as Answer;
  }

  /** The caller is better served by the request's own outcome. The lease runs out by itself. */
  private tolerate(write: Promise<void>): Promise<void> {
    return write.catch((error: unknown) => this.log.warnThrottled('Recording an idempotent request', error));
  }
}

const isRefusal = (error: unknown): boolean => error instanceof Problem && error.status < 500;

function stillRunning(): Problem {
  const detail = 'Another request with this Idempotency-Key is still running. Send this one again for its answer.';
  return new Problem(409, 'request_in_progress', detail, { retryAfterSeconds: 1 });
}

function answerLost(): Problem {
  const detail =
    'The first request with this Idempotency-Key made a change, but was cut off before it was answered. ' +
    'Read what is there now, and use a new key if anything is left to do.';
  return new Problem(409, 'answer_lost', detail);
}
