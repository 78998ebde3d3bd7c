import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { blockedAddressError, AddressGuard, type AddressGuardOptions } from './address-guard.js';
import { ConnectionPool } from './connection-pool.js';
import { Deadline } from './deadline.js';
import { decompressed } from './decompress.js';
import { Dialer } from './dialer.js';
import { readDnsConfig } from './dns-config.js';
import { DnsResolver } from './dns-resolver.js';
import { toEgressError, EgressError } from './egress-error.js';
import { basicAuthorization, parseTarget, type RequestTarget } from './endpoint-url.js';
import { OAuthTokens } from './oauth-tokens.js';
import type { EndpointAuth, EndpointResponse, OAuthClient, OutboundRequest, EgressResult } from './request.js';

export interface EgressOptions extends AddressGuardOptions {
  proxyUrl?: string;
  /** Such as `127.0.0.1:5353`. Empty means the system's. */
  dnsServers: string[];
  mostIdleConnections?: number;
}

// The documented limit of what an attempt keeps of a response.
const RESPONSE_BYTES = 4 * 1024;
// A token that is a JWT with many claims can pass 4 KiB by itself.
const TOKEN_RESPONSE_BYTES = 64 * 1024;
// More than the subscriptions that one worker serves at a time.
const CACHED_URLS = 20_000;

const NOT_A_URL = 'must be a valid URL that starts with https:// or http://, such as https://example.com/webhooks';

/** The one way out: every request to a subscriber's URL goes through here. See docs/concepts/egress.md. */
export class Egress {
  private readonly guard: AddressGuard;
  private readonly names: DnsResolver;
  private readonly pool: ConnectionPool;
  private readonly tokens = new OAuthTokens(
    (request) => this.run(request, TOKEN_RESPONSE_BYTES),
    () => this.clock.now(),
  );
  private readonly targets = new LRUCache<string, RequestTarget>(mostEntries(CACHED_URLS));
  private readonly inFlight = new Set<Deadline>();
  private clock: { now(): number } = Date;
  private closed: EgressError | undefined;

  constructor(options: EgressOptions) {
    const proxy = options.proxyUrl ? parseTarget(options.proxyUrl) : undefined;
    if (options.proxyUrl && !proxy) throw new Error('HOOKLANE_PROXY_URL must be a URL such as http://proxy:3128');
    this.guard = new AddressGuard(options);
    this.names = new DnsResolver(readDnsConfig(options.dnsServers));
    this.pool = new ConnectionPool(new Dialer(this.guard, this.names, proxy), options.mostIdleConnections);
  }

  /** The pauses between token requests follow this clock, as retries do. */
  useClock(clock: { now(): number }): void {
    this.clock = clock;
  }

  /** Never rejects, and settles by the request's deadline. */
  send(request: OutboundRequest): Promise<EgressResult> {
    return this.run(request, RESPONSE_BYTES);
  }

  /** Why a URL can never be called, as far as that is known without DNS. Continues a sentence that starts with "url". */
  urlFault(url: string): string | undefined {
    const target = parseTarget(url);
    return target ? this.guard.targetFault(target) : NOT_A_URL;
  }

  /** Requests in flight end as `aborted`, except that one whose status has come keeps it. */
  async close(): Promise<void> {
    this.closed = new EgressError('aborted', 'The request was cancelled because Hooklane is shutting down');
    for (const deadline of this.inFlight) deadline.end(this.closed);
    this.names.close();
    await this.pool.close();
  }

  private async run(request: OutboundRequest, keepBytes: number): Promise<EgressResult> {
    const deadline = new Deadline(request.timeoutMs);
    this.inFlight.add(deadline);
    try {
      if (this.closed) throw this.closed;
      const { method, body, auth, tls } = request;
      const target = this.targetOf(request.url);
      const exchange = (authorization: string | undefined): Promise<EndpointResponse> => {
        const headers = authorization ? withAuthorization(request.headers, authorization) : request.headers;
        return this.pool.send({ target, tls, method, headers, body, keepBytes, deadline }, request.inTurn);
      };
      const answer = await (auth?.type === 'oauth2'
        ? this.tokens.sendWithToken(auth, request, deadline, exchange)
        : exchange(authorizationOf(auth, target)));
      return 'content-encoding' in answer.headers ? await decompressed(answer, keepBytes) : answer;
    } catch (error) {
      const { code, message } = toEgressError(error);
      return { kind: 'error', code, message };
    } finally {
      deadline.clear();
      this.inFlight.delete(deadline);
    }
  }

  private targetOf(url: string): RequestTarget {
    const cached = this.targets.get(url);
    if (cached) return cached;
    const target = parseTarget(url);
    if (!target) throw new EgressError('invalid_request', `The URL ${NOT_A_URL}`);
    const fault = this.guard.targetFault(target);
    if (fault) throw blockedAddressError(fault);
    this.targets.set(url, target);
    return target;
  }
}

function authorizationOf(
  auth: Exclude<EndpointAuth, OAuthClient> | undefined,
  target: RequestTarget,
): string | undefined {
  if (auth?.type === 'bearer') return `Bearer ${auth.token}`;
  const credentials = auth ?? target.credentials;
  return credentials && basicAuthorization(credentials);
}

function withAuthorization(headers: Record<string, string>, authorization: string): Record<string, string> {
  const result: Record<string, string> = { authorization };
  for (const [name, value] of Object.entries(headers)) {
    if (name.toLowerCase() !== 'authorization') result[name] = value;
  }
  return result;
}
