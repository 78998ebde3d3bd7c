import { createHash } from 'node:crypto';
import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { defer, lastValueFrom, type Observable } from 'rxjs';
import { RawJson, stringifyJson } from '../../core/json/raw-json.js';
import { lengthFault } from '../../core/json/text.js';
import { invalidField, Problem } from '../../core/problems/problem.js';
import { hours } from '../../core/time/duration.js';
import type { RawBody } from './input.decorator.js';

export const IDEMPOTENCY = Symbol('idempotency');

export interface IdempotencyOptions {
  /** How long the answer is given again. */
  keptMs: number;
  /** A repeat with another body gets the first answer too, in place of a 409. */
  anyBody: boolean;
}

/** As for a publish. */
export const DEFAULT_IDEMPOTENCY: IdempotencyOptions = { keptMs: hours(24), anyBody: false };
const MAX_KEY_LENGTH = 255;

export interface IdempotentRequest {
  /** The same for every repeat. */
  id: string;
  /** Known only to those who know the Idempotency-Key, which is not stored. */
  secret: Buffer;
  /** Of this one repeat. */
  requestId: string;
  tenantId: string | undefined;
  keptMs: number;
}

export interface Answer {
  status: number;
  /** JSON. */
  body: string | undefined;
  /** A digest of the request's body. */
  fingerprint: string;
}

/** Provided a floor above, where the vault is. */
export abstract class AnswerStore {
  /** Runs `work` unless a repeat has succeeded or is running. Resolves with the answer of the one that ran it. */
  abstract once(request: IdempotentRequest, work: () => Promise<Answer>): Promise<Answer>;
}

const digestOf = (data: string | Buffer): string => createHash('sha256').update(data).digest('base64url');

/** Answers a POST that repeats an Idempotency-Key as the first success was answered. The handler must return its answer. */
@Injectable()
export class IdempotencyInterceptor implements NestInterceptor {
  constructor(private readonly answers: AnswerStore) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const [request, reply] = context.getArgs<[FastifyRequest, FastifyReply]>();
    const key = request.headers['idempotency-key']?.toString();
    if (request.method !== 'POST' || !key) return next.handle();
    const options = Reflect.getOwnMetadata(IDEMPOTENCY, context.getHandler()) as IdempotencyOptions;
    return defer(() => this.handle(request, reply, key, options, next));
  }

  private async handle(
    request: FastifyRequest,
    reply: FastifyReply,
    key: string,
    { keptMs, anyBody }: IdempotencyOptions,
    next: CallHandler,
  ): Promise<unknown> {
    const fault = lengthFault(key, MAX_KEY_LENGTH);
    if (fault) throw invalidField('Idempotency-Key', fault);
    const { actor, role, tenants } = request.principal ?? {};
    // Not the token itself: a JWT may be renewed between a request and its repeat.
    const identity = JSON.stringify([actor?.type, actor?.id, role, tenants, key, request.url]);
    const secret = createHash('sha256').update(identity).digest();
    const fingerprint = anyBody ? '' : digestOf((await (request.body as RawBody | undefined)?.text()) ?? '');

    let own: Answer | undefined;
    const answer = await this.answers.once(
      { id: digestOf(secret), secret, requestId: request.id, tenantId: request.tenant?.id, keptMs },
      async () => {
        const result = await lastValueFrom<unknown>(next.handle());
        const body = result === undefined ? undefined : stringifyJson(result);
        return (own = { status: reply.statusCode, body, fingerprint });
      },
    );
    if (answer.fingerprint !== fingerprint) throw otherBody();
    if (answer !== own) reply.status(answer.status).header('idempotent-replayed', 'true');
    return answer.body === undefined ? undefined : new RawJson(answer.body);
  }
}

function otherBody(): Problem {
  const detail = 'This Idempotency-Key was used before with another body. Give each request a key of its own.';
  return new Problem(409, 'idempotency_conflict', detail);
}
