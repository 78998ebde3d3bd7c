import { z } from 'zod';
import { wait } from '../../../sdk/src/retry.js';
import { parseJson } from '../../core/json/parse.js';
import { messageOf } from '../../core/problems/message-of.js';
import { minutes, seconds } from '../../core/time/duration.js';
import { CommandError } from '../failure.js';
import { shortened } from '../terminal/output.js';

// The largest page that Svix gives.
const PAGE_SIZE = 250;
const TIMEOUT = seconds(30);
// The waits between these tries add up to about half a minute, which rides out a restart.
const MOST_TRIES = 7;
// A rate limit passes for certain, so it gets about ten minutes.
const MOST_TRIES_WHEN_LIMITED = 25;
const FIRST_DELAY = 500;
const LONGEST_DELAY = seconds(30);
const LONGEST_RETRY_AFTER = minutes(5);
const MAX_DETAIL_LENGTH = 200;

const pageSchema = z.object({ data: z.array(z.unknown()), done: z.boolean(), iterator: z.string().nullish() });

/** Svix refused one request, or gave an answer that cannot be used. Other requests may still succeed. */
export class SvixError extends CommandError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

interface Answer {
  status: number;
  retryAfter: string | null;
  text: string;
}

interface Reading {
  query?: Record<string, string>;
  /** The members to keep as they were written. */
  rawKeys?: string[];
}

export interface SvixClientOptions {
  /** Without `/api/v1`. */
  url: string;
  token: string;
  signal: AbortSignal;
  onWait: (reason: string) => void;
}

/** Reads from a server that has Svix's API. It sends nothing but GET. */
export class SvixClient {
  // A rate limit holds for all requests, so all wait when one meets it.
  private resumeAt = 0;

  constructor(private readonly options: SvixClientOptions) {}

  /** `path` is below `/api/v1`. */
  async get<Value>(path: string, schema: z.ZodType<Value>, { query = {}, rawKeys = [] }: Reading = {}): Promise<Value> {
    const { status, text } = await this.sendWithRetries(`${path}?${new URLSearchParams(query).toString()}`);
    const body = jsonOrNothing(text, rawKeys);
    if (status === 200 && body !== undefined) return parseAnswer(schema, body);
    const detail = z.object({ detail: z.string() }).safeParse(body).data?.detail;
    const cause = detail?.replaceAll(this.options.token, '[hidden]') ?? "it is not an answer of Svix's API";
    const message = `Svix answered ${status} to GET /api/v1${path} (${shortened(cause, MAX_DETAIL_LENGTH)}).`;
    if (status === 401) throw new CommandError(`${message} The token comes from --token or SVIX_AUTH_TOKEN.`);
    throw new SvixError(message, status);
  }

  /** The items are not checked, so that the caller can let a bad one fail alone. */
  async *list(path: string, reading: Reading = {}): AsyncGenerator {
    const seen = new Set<string>();
    for (let position = {}; ;) {
      const query = { ...reading.query, ...position, limit: `${PAGE_SIZE}` };
      const { data, done, iterator } = await this.get(path, pageSchema, { ...reading, query });
      yield* data;
      if (done) return;
      if (!iterator || seen.has(iterator)) throw new SvixError(`Svix gave no way to the next page of /api/v1${path}.`);
      seen.add(iterator);
      position = { iterator };
    }
  }

  private async sendWithRetries(path: string): Promise<Answer> {
    const { url, signal, onWait } = this.options;
    for (let tries = 1; ; tries++) {
      if (this.resumeAt > performance.now()) await wait(this.resumeAt - performance.now(), signal);
      const answer = await this.send(path).catch((error: unknown) => {
        signal.throwIfAborted();
        if (tries < MOST_TRIES) return undefined;
        throw new CommandError(`Cannot reach Svix at ${url} (${messageOf((error as Error).cause ?? error)}).`);
      });
      if (answer && tries >= mostTriesAfter(answer.status)) return answer;

      const delay = delayAfter(tries, answer?.retryAfter);
      onWait(answer ? `Svix answered ${answer.status}` : `There is no answer from ${url}`);
      if (answer?.status === 429) this.resumeAt = Math.max(this.resumeAt, performance.now() + delay);
      else await wait(delay, signal);
    }
  }

  private async send(path: string): Promise<Answer> {
    const { url, token, signal } = this.options;
    signal.throwIfAborted();
    // A redirect is not followed, since the token is meant for one server.
    const response = await fetch(`${url}/api/v1${path}`, {
      headers: { authorization: `Bearer ${token}`, accept: 'application/json' },
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT),
    });
    return { status: response.status, retryAfter: response.headers.get('retry-after'), text: await response.text() };
  }
}

/** The message names the field, and never quotes its value. */
export function parseAnswer<Value>(schema: z.ZodType<Value>, body: unknown): Value {
  const { success, data, error } = schema.safeParse(body);
  if (success) return data;
  const faults = error.issues.map(({ path, message }) => `${path.join('.') || 'the body'}: ${message}`);
  throw new SvixError(`Svix's answer cannot be used (${faults.join('; ')}).`);
}

function mostTriesAfter(status: number): number {
  if (status === 429) return MOST_TRIES_WHEN_LIMITED;
  return status >= 500 && status !== 501 ? MOST_TRIES : 1;
}

function delayAfter(tries: number, retryAfter: string | null | undefined): number {
  const asked = /^\d+$/.test(retryAfter ?? '')
    ? seconds(Number(retryAfter))
    : Date.parse(retryAfter ?? '') - Date.now();
  if (asked >= 0) return Math.min(asked, LONGEST_RETRY_AFTER);
  return Math.min(FIRST_DELAY * 2 ** (tries - 1), LONGEST_DELAY);
}

function jsonOrNothing(text: string, rawKeys: string[]): unknown {
  try {
    return parseJson(text, new Set(rawKeys));
  } catch {
    return undefined;
  }
}
