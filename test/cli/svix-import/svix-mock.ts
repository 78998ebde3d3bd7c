import { randomBytes } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import type { Received, Receiver } from '../../support/receiver.js';
import { startReceiver } from '../../support/use-server.js';

export const SVIX_TOKEN = 'testsk_a-token-for-the-mock.eu';
export const newSecret = () => `whsec_${randomBytes(24).toString('base64')}`;

// Small, so that every list has several pages.
const PAGE_SIZE = 2;

export interface MockEndpoint {
  id: string;
  key: string;
  headers?: Record<string, string>;
  sensitive?: string[];
  /** Without one, the route is a 404, as on the open-source server. */
  transformation?: object;
  [field: string]: unknown;
}

export interface MockApplication {
  id: string;
  endpoints: MockEndpoint[];
  [field: string]: unknown;
}

/** The routes of Svix that an import reads. */
export class SvixMock {
  eventTypes: { name: string; [field: string]: unknown }[] = [];
  applications: MockApplication[] = [];
  /** Returns a status to answer with in place of the route's answer, `drop` for no answer, or nothing. */
  interfere: (path: string) => number | 'drop' | undefined = () => undefined;
  server!: Receiver;

  async start() {
    this.server = await startReceiver((request, response) => this.answer(request, response));
    return this;
  }

  private answer({ url, headers }: Received, response: ServerResponse) {
    const { pathname, searchParams } = new URL(url, this.server.url);
    const send = (status: number, body: unknown) =>
      response.writeHead(status, { 'retry-after': '0' }).end(JSON.stringify(body));
    if (headers.authorization !== `Bearer ${SVIX_TOKEN}`) {
      return send(401, { code: 'authentication_failed', detail: `Invalid token: ${headers.authorization}` });
    }
    const failure = this.interfere(pathname);
    if (failure === 'drop') return response.destroy();
    if (failure) return send(failure, { code: 'failure', detail: 'It did not work' });
    const body = this.bodyOf(pathname.split('/').slice(3).map(decodeURIComponent), searchParams);
    return send(body ? 200 : 404, body ?? { code: 'not_found', detail: 'Not found' });
  }

  private bodyOf([root, appId, , endpointId, part = '']: (string | undefined)[], query: URLSearchParams) {
    if (root === 'event-type') {
      const types = this.eventTypes.filter(({ archived }) => !archived || query.get('include_archived') === 'true');
      const hasContent = query.get('with_content') === 'true';
      return pageOf(hasContent ? types : types.map(({ schemas, ...type }) => type), query);
    }
    if (appId === undefined)
      return pageOf(
        this.applications.map(({ endpoints, ...shown }) => shown),
        query,
      );
    const { endpoints } = this.applications.find(({ id }) => id === appId)!;
    if (endpointId === undefined) {
      return pageOf(
        endpoints.map(({ key, headers, sensitive, transformation, ...shown }) => shown),
        query,
      );
    }
    const { key, headers = {}, sensitive = [], transformation } = endpoints.find(({ id }) => id === endpointId)!;
    return { secret: { key }, headers: { headers, sensitive }, transformation }[part];
  }
}

function pageOf(items: Record<string, unknown>[], query: URLSearchParams) {
  const positions = items.map(({ id, name }) => id ?? name);
  const start = positions.indexOf(query.get('iterator')) + 1;
  const end = Math.min(start + PAGE_SIZE, items.length);
  return { data: items.slice(start, end), iterator: positions[end - 1] ?? null, done: end === items.length };
}
