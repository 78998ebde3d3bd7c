import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { type OAuthClient, requestAccessToken, type SendForToken } from './oauth-grant.js';
import type { OutboundRequest } from './request.js';
import { tlsIdentity } from './tls-options.js';

// One for each subscription of a large installation. An evicted token is only fetched again.
const CACHED_TOKENS = 10_000;
// For a server that does not say. If it is too long, a 401 corrects it.
const DEFAULT_LIFETIME_SECONDS = 3600;
// A token is dropped this early, or half-way through a short life, so that it does not expire on its way.
const EXPIRY_MARGIN_SECONDS = 30;

/** Caches tokens by the content of the credentials, so that they outlive a lane's hand-back. */
export class OAuthTokens {
  private readonly tokens = new LRUCache<string, string>({ max: CACHED_TOKENS });
  private readonly fetches = new Map<string, Promise<string>>();
  private readonly identities = new WeakMap<OAuthClient, string>();

  constructor(private readonly send: SendForToken) {}

  /** `rejected` is a token that just got a 401. However many requests report it, it is replaced once. */
  async get(client: OAuthClient, request: OutboundRequest, rejected?: string): Promise<string> {
    const key = this.identityOf(client) + (request.tls ? tlsIdentity(request.tls) : '');
    const cached = this.tokens.get(key);
    if (cached !== undefined && cached !== rejected) return cached;
    this.tokens.delete(key);
    const fetch = this.fetches.get(key) ?? this.fetch(key, client, request).finally(() => this.fetches.delete(key));
    this.fetches.set(key, fetch);
    return fetch;
  }

  private async fetch(key: string, client: OAuthClient, request: OutboundRequest): Promise<string> {
    const { token, expiresInSeconds = DEFAULT_LIFETIME_SECONDS } = await requestAccessToken(client, request, this.send);
    const ttl = Math.floor(1000 * Math.max(expiresInSeconds - EXPIRY_MARGIN_SECONDS, expiresInSeconds / 2));
    if (ttl > 0) this.tokens.set(key, token, { ttl });
    return token;
  }

  private identityOf(client: OAuthClient): string {
    let identity = this.identities.get(client);
    if (identity === undefined) {
      const content = JSON.stringify([client.tokenUrl, client.clientId, client.clientSecret, client.scope]);
      identity = createHash('sha256').update(content).digest('base64');
      this.identities.set(client, identity);
    }
    return identity;
  }
}
