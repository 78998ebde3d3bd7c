import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { retryAfterTime } from '../../core/retry/retry-after.js';
import { Backoff } from './backoff.js';
import type { Deadline } from './deadline.js';
import { EgressError, toEgressError } from './egress-error.js';
import { requestAccessToken, type SendForToken } from './oauth-grant.js';
import { TokenRefusal } from './oauth-refusal.js';
import type { EndpointResponse, OAuthClient, OutboundRequest } from './request.js';
import { tlsIdentity } from './tls-options.js';

// One for each subscription of a large installation. An evicted token is only fetched again.
const CACHED_TOKENS = 10_000;
// For a server that does not say, or says 0. If it is too long, a 401 corrects it.
const DEFAULT_LIFETIME_SECONDS = 3600;
// A token is dropped this early, or half-way through a short life, so that it does not expire on its way.
const EXPIRY_MARGIN_SECONDS = 30;
// Attempts fail during a pause, so a token server's Retry-After is honoured only this far.
const LONGEST_RETRY_AFTER_MS = 300_000;

/** Caches tokens by the content of the credentials, so that they outlive a lane's hand-back. */
export class OAuthTokens {
  private readonly tokens = new LRUCache<string, string>(mostEntries(CACHED_TOKENS));
  private readonly fetches = new Map<string, Promise<string>>();
  private readonly identities = new WeakMap<OAuthClient, string>();
  /** By client: the token server gave no token. */
  private readonly failedFetches: Backoff<EgressError>;
  /** By client and URL: a token was replaced, and the endpoint has accepted none since. */
  private readonly renewals: Backoff<true>;

  constructor(
    private readonly send: SendForToken,
    private readonly now: () => number,
  ) {
    this.failedFetches = new Backoff(CACHED_TOKENS, now);
    this.renewals = new Backoff(CACHED_TOKENS, now);
  }

  /** After a 401 the request goes once more, with a new token. However many requests get that 401, it is replaced once. */
  async sendWithToken(
    client: OAuthClient,
    request: OutboundRequest,
    deadline: Deadline,
    exchange: (authorization: string) => Promise<EndpointResponse>,
  ): Promise<EndpointResponse> {
    const key = this.identityOf(client) + (request.tls ? tlsIdentity(request.tls) : '');
    const endpointKey = key + request.url;
    const secrets: string[] = [];
    const attempt = async (): Promise<EndpointResponse> => {
      deadline.waitingFor = 'an OAuth2 token';
      const token = this.tokens.get(key) ?? (await deadline.race(this.sharedFetch(key, client, request)));
      secrets.push(token);
      const answer = await exchange(`Bearer ${token}`);
      if (answer.statusCode !== 401) this.renewals.succeeded(endpointKey);
      return { ...answer, secrets };
    };

    const answer = await attempt();
    if (answer.statusCode !== 401 || deadline.reason) return answer;
    if (this.tokens.get(key) === secrets[0]) {
      if (this.renewals.pausedBy(endpointKey) && !request.interactive) return answer;
      this.renewals.failed(endpointKey, true);
      this.tokens.delete(key);
    }
    return attempt();
  }

  private sharedFetch(key: string, client: OAuthClient, request: OutboundRequest): Promise<string> {
    const running = this.fetches.get(key);
    if (running) return running;
    const cause = request.interactive ? undefined : this.failedFetches.pausedBy(key);
    if (cause) return Promise.reject(new EgressError('oauth_failure', cause.message));
    const fetch = this.fetch(key, client, request).finally(() => this.fetches.delete(key));
    this.fetches.set(key, fetch);
    return fetch;
  }

  private async fetch(key: string, client: OAuthClient, request: OutboundRequest): Promise<string> {
    try {
      const { token, expiresInSeconds = 0 } = await requestAccessToken(client, request, this.send);
      const lifetime = expiresInSeconds > 0 ? expiresInSeconds : DEFAULT_LIFETIME_SECONDS;
      this.tokens.set(key, token, { ttl: Math.ceil(1000 * Math.max(lifetime - EXPIRY_MARGIN_SECONDS, lifetime / 2)) });
      this.failedFetches.succeeded(key);
      return token;
    } catch (error) {
      const now = this.now();
      const asked = retryAfterTime(error instanceof TokenRefusal ? error.retryAfter : undefined, now) ?? 0;
      this.failedFetches.failed(key, toEgressError(error), Math.min(asked, now + LONGEST_RETRY_AFTER_MS));
      throw error;
    }
  }

  private identityOf(client: OAuthClient): string {
    let identity = this.identities.get(client);
    if (identity === undefined) {
      const { tokenUrl, clientId, clientSecret, scope, audience, params } = client;
      const content = JSON.stringify([tokenUrl, clientId, clientSecret, scope, audience, params]);
      identity = createHash('sha256').update(content).digest('base64');
      this.identities.set(client, identity);
    }
    return identity;
  }
}
