import { waitFor } from './wait.js';

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  /** The text parsed, if it is JSON. */
  body: any;
}

/** Calls the API below a base URL with one key. A string or Buffer body is sent as it is, anything else as JSON. */
export class Api {
  constructor(
    private readonly base: () => string,
    readonly key: string | undefined,
  ) {}

  get url() {
    return this.base();
  }

  /** The same URL with other credentials, or none. */
  as(key: string | undefined) {
    return new Api(this.base, key);
  }

  async call(method: string, path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Answer> {
    const isRaw = body === undefined || typeof body === 'string' || Buffer.isBuffer(body);
    const response = await fetch(this.url + path, {
      method,
      body: (isRaw ? body : JSON.stringify(body)) as RequestInit['body'],
      headers: {
        ...(this.key !== undefined && { authorization: `Bearer ${this.key}` }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
    });
    const text = await response.text();
    const isJson = text !== '' && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  get(path = '') {
    return this.call('GET', path);
  }

  post(path: string, body?: unknown, headers?: Record<string, string>) {
    return this.call('POST', path, body, headers);
  }

  put(path: string, body: unknown = {}) {
    return this.call('PUT', path, body);
  }

  patch(path: string, body: unknown) {
    return this.call('PATCH', path, body);
  }

  delete(path = '') {
    return this.call('DELETE', path);
  }
}

/** The body of an answer that must be a success. */
export async function succeed(call: Promise<Answer>) {
  const { status, text, body } = await call;
  if (status >= 300) throw new Error(`Expected a success, got ${status}: ${text}`);
  return body;
}

/** The API below `/v1/tenants/{id}`. */
export class TenantApi extends Api {
  constructor(
    server: Api,
    readonly id: string,
  ) {
    super(() => `${server.url}/v1/tenants/${encodeURIComponent(id)}`, server.key);
  }

  async subscribe(settings: object) {
    return new SubscriptionApi(this, await succeed(this.post('/subscriptions', settings)));
  }

  /** Returns the event's id. */
  async publish(event: object | string = {}): Promise<string> {
    const body = typeof event === 'string' ? event : { type: 'email.sent', data: {}, ...event };
    return (await succeed(this.post('/events', body))).id;
  }

  /** Publishes events whose data is `{n}`, from 0, and returns their ids. */
  async publishMany(count: number, event: object = {}) {
    const ids: string[] = [];
    while (ids.length < count) {
      const events = Array.from({ length: Math.min(1000, count - ids.length) }, (_, index) => ({
        type: 'email.sent',
        data: { n: ids.length + index },
        ...event,
      }));
      const { data } = await succeed(this.post('/events/batch', events));
      ids.push(...data.map(({ id }: any) => id));
    }
    return ids;
  }
}

/** The API below `/v1/tenants/{tenant}/subscriptions/{id}`. */
export class SubscriptionApi extends Api {
  readonly id: string;
  readonly secret: string;

  constructor(
    tenant: Api,
    readonly created: any,
  ) {
    super(() => `${tenant.url}/subscriptions/${created.id}`, tenant.key);
    this.id = created.id;
    this.secret = created.secret;
  }

  /** Waits for at least `count` recorded attempts, and returns all so far, oldest first. */
  attempts(count = 1): Promise<any[]> {
    return this.listOf('/attempts?limit=1000', count);
  }

  /** Waits for at least `count` deliveries with this status, and returns them, oldest first. */
  deliveries(status: string, count = 1): Promise<any[]> {
    return this.listOf(`/deliveries?limit=1000&status=${status}`, count);
  }

  /** Waits for the subscription to have this status, and returns it. */
  becomes(status: string) {
    return waitFor(async () => {
      const subscription = await succeed(this.get());
      if (subscription.status !== status) throw new Error(`It is ${subscription.status}, not ${status}`);
      return subscription;
    });
  }

  private listOf(path: string, count: number) {
    return waitFor(async () => {
      const { data } = await succeed(this.get(path));
      if (data.length < count) throw new Error(`${path} lists ${data.length}, not ${count}`);
      return data.reverse();
    });
  }
}
