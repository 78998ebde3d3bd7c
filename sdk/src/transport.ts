import { Deadline } from './deadline.js';
import { checkWholeNumber, type HooklaneOptions } from './options.js';
import { randomId } from './random-id.js';
import { stringifyJson } from './raw-json.js';
import { readJson, apiErrorOf, unexpectedResponse } from './read-response.js';
import {
  type ResponseOf,
  baseUrlOf,
  type Call,
  fillPath,
  headerValue,
  type OperationId,
  queryString,
} from './request.js';
import { retryDelay, wait } from './retry.js';
import { ROUTES } from './routes.generated.js';

// Longer than the server waits for its database, or for the answer to a challenge.
const DEFAULT_TIMEOUT_MS = 30_000;
const DEFAULT_MAX_RETRIES = 5;

/** A request that is ready to be sent, any number of times. */
export interface PreparedRequest {
  timeoutMs: number;
  maxRetries: number;
  deadline: () => Deadline;
  /** Resolves once the head of a successful answer has come. */
  send: (deadline: Deadline, headers?: Record<string, string>) => Promise<Response>;
}

/** Makes the requests of one client. */
export class Transport {
  readonly #url: string;
  // Private at run time too, so that logging a client does not print its key.
  readonly #authorization: string;
  readonly #defaults: Omit<HooklaneOptions, 'url' | 'apiKey'>;

  constructor({ url, apiKey, ...defaults }: HooklaneOptions) {
    if (typeof (apiKey as unknown) !== 'string' || apiKey.trim() === '') {
      throw new TypeError("apiKey is missing. Pass an API key or a portal link's token.");
    }
    this.#url = baseUrlOf(url);
    this.#authorization = headerValue('apiKey', `Bearer ${apiKey.trim()}`);
    this.#defaults = defaults;
  }

  /** Without one, a call that needs a tenant and names none is refused. */
  get tenant(): string | undefined {
    return this.#defaults.tenant;
  }

  async call<Id extends OperationId>(id: Id, call: Call): Promise<ResponseOf<Id>> {
    const answer = await this.exchange(id, call, (response, text) => {
      try {
        return response.status === 204 ? undefined : readJson(text, ROUTES[id].raw);
      } catch {
        throw unexpectedResponse(response);
      }
    });
    return answer as ResponseOf<Id>;
  }

  async exchange<Result>(
    id: OperationId,
    call: Call,
    read: (response: Response, text: string) => Result,
  ): Promise<Result> {
    const request = this.prepare(id, call);
    for (let retry = 0; ; retry++) {
      const deadline = request.deadline();
      try {
        return await deadline.within(request.timeoutMs, async () => {
          const response = await request.send(deadline);
          return read(response, await response.text());
        });
      } catch (error) {
        const delay = retry < request.maxRetries ? retryDelay(error, retry, Math.random()) : undefined;
        if (delay === undefined) throw error;
        await wait(delay, call.options?.signal);
      } finally {
        deadline.end();
      }
    }
  }

  prepare(id: OperationId, call: Call): PreparedRequest {
    const { method, path } = ROUTES[id];
    const { options = {} } = call;
    const defaults = this.#defaults;
    const url =
      this.#url + fillPath(path, { tenant: options.tenant ?? this.tenant, ...call.path }) + queryString(call.query);
    const body = call.body === undefined ? null : stringifyJson(call.body);
    const headers: Record<string, string> = { authorization: this.#authorization };
    if (body !== null) headers['content-type'] = 'application/json';
    for (const [name, value] of Object.entries(call.headers ?? {})) {
      if (value !== undefined) headers[name] = headerValue(name, value);
    }
    const isKeyed = method === 'POST' && call.repeatable === undefined;
    if (isKeyed)
      headers['idempotency-key'] = headerValue('idempotencyKey', options.idempotencyKey?.trim() || randomId());
    // A DELETE is left out: if its first answer were lost, the second would be a misleading 404.
    const repeatable = call.repeatable ?? (isKeyed || method === 'GET' || method === 'PUT');
    const timeoutMs = options.timeoutMs ?? defaults.timeoutMs ?? call.defaultTimeoutMs ?? DEFAULT_TIMEOUT_MS;
    const maxRetries = options.maxRetries ?? defaults.maxRetries ?? DEFAULT_MAX_RETRIES;

    return {
      timeoutMs: checkWholeNumber('timeoutMs', timeoutMs, 1),
      maxRetries: repeatable ? checkWholeNumber('maxRetries', maxRetries, 0) : 0,
      deadline: () => new Deadline(this.#url, options.signal),
      send: async ({ signal }, more) => {
        // A redirect that is followed turns a POST into a GET, whose 200 would pass for a publish.
        const init: RequestInit = { method, headers: { ...headers, ...more }, body, signal, redirect: 'manual' };
        const response = await (defaults.fetch ?? fetch)(url, init);
        if (!response.ok) throw apiErrorOf(response, await response.text());
        return response;
      },
    };
  }
}
