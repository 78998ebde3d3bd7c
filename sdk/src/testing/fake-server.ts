import { ApiError } from '../errors.js';
import { membersOf, partsOf } from '../json-text.js';
import type { AnyEvents } from '../new-event.js';
import type { HooklaneOptions } from '../options.js';
import { RawJson, stringifyJson } from '../raw-json.js';
import type { OperationId, ResponseOf } from '../request.js';
import { ROUTES } from '../routes.generated.js';
import { EventLog, type RecordedEvent } from './event-log.js';

export interface StubbedCall {
  /** The ids in the path, by name, such as `tenant`. */
  path: Record<string, string>;
  query: URLSearchParams;
  body: unknown;
}

type Answer<Id extends OperationId> = ResponseOf<Id> extends undefined ? unknown : Partial<ResponseOf<Id>>;

/** Gives as much of the answer as the test needs. An `ApiError` that it throws reaches the caller. */
export type Stub<Id extends OperationId> = (call: StubbedCall) => Answer<Id> | Promise<Answer<Id>>;

// Reserved never to resolve. No request is made to it.
const ORIGIN = 'http://hooklane.invalid';

/** Stands where `fetch` does, so that a fake runs all of the real client's code and refuses what that refuses. */
export class FakeServer<Events extends object = AnyEvents> {
  /** @internal */
  readonly log = new EventLog();
  private readonly stubs = new Map<OperationId, (call: StubbedCall) => unknown>();

  /** What has been published, oldest first. */
  get published(): RecordedEvent<Events>[] {
    return [...this.log.events] as RecordedEvent<Events>[];
  }

  /** Answers an operation of the OpenAPI document, such as `createPortalLink`. A stubbed publish is not recorded. */
  stub<Id extends OperationId>(operation: Id, stub: Stub<Id>): void {
    this.stubs.set(operation, stub);
  }

  /** Forgets the events, their idempotency keys and the stubs. */
  reset(): void {
    this.log.clear();
    this.stubs.clear();
  }

  /** @internal */
  get clientOptions(): HooklaneOptions {
    return { url: ORIGIN, apiKey: 'fake', maxRetries: 0, fetch: (url, init) => this.fetch(new URL(url), init) };
  }

  private async fetch(url: URL, init: RequestInit): Promise<Response> {
    try {
      return new Response(stringifyJson(await this.answer(url, init)));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const { status, code, message, errors, requestId, retryAfterMs } = error;
      const headers =
        retryAfterMs === undefined ? undefined : { 'retry-after': String(Math.ceil(retryAfterMs / 1000)) };
      return new Response(stringifyJson({ code, detail: message, errors, requestId }), { status, headers });
    }
  }

  private async answer(url: URL, init: RequestInit): Promise<unknown> {
    const { operation, path } = routeOf(init.method, url.pathname);
    const text = init.body as string | null;
    const stub = this.stubs.get(operation);
    if (stub)
      return (await stub({ path, query: url.searchParams, body: text ? new RawJson(text).parse() : undefined })) ?? {};

    const { tenant = '' } = path;
    if (operation === 'publishEvent') {
      return this.log.add(tenant, [text ?? '']).map(({ duplicate, ...event }) => event)[0];
    }
    if (operation === 'publishEventBatch') {
      const events = partsOf(membersOf(text ?? '').get('events') ?? '');
      const key = new Headers(init.headers).get('idempotency-key') ?? undefined;
      return { data: this.log.add(tenant, events, key).map(({ id, duplicate }) => ({ id, duplicate })) };
    }
    const detail = `The fake only records events. To answer this call, use fake.server.stub('${operation}', () => answer).`;
    throw new ApiError({ status: 400, code: 'not_stubbed', detail });
  }
}

/** Of the routes that match, the one with the fewest ids, so that `events/stream` is not taken for `events/{id}`. */
function routeOf(method: string | undefined, pathname: string): { operation: OperationId; path: StubbedCall['path'] } {
  const matches = Object.entries(ROUTES).flatMap(([operation, route]) => {
    if (route.method !== method) return [];
    const match = new RegExp(`^${route.path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`).exec(pathname);
    return match ? [{ operation: operation as OperationId, ids: Object.entries(match.groups ?? {}) }] : [];
  });
  const { operation, ids } = matches.reduce((best, next) => (next.ids.length < best.ids.length ? next : best));
  return { operation, path: Object.fromEntries(ids.map(([name, id]) => [name, decodeURIComponent(id)])) };
}
