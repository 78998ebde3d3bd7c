import { timingSafeEqual } from 'node:crypto';
import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { generatedAdminKey } from '../../infrastructure/config/data-dir.js';
import { SETTINGS, type Settings } from '../../infrastructure/config/settings.js';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { Log } from '../../infrastructure/observability/log.js';
import { AccessCache } from './access-cache.js';
import { ApiKey } from './api-key.entity.js';
import { expiredCredentials, invalidCredentials, missingCredentials } from './auth-problems.js';
import type { JwtVerifier } from './jwt-verifier.js';
import { digestOf, isStoredToken } from './tokens.js';

const ADMIN: Principal = {
  actor: { type: 'key', id: 'admin', name: 'Admin key' },
  role: 'admin',
  tenants: null,
  expiresAt: null,
};

/** Turns an Authorization header into who is calling. Only digests of tokens are kept, here as in the database. */
@Injectable()
export class AuthenticationService implements OnModuleInit {
  private readonly adminDigest: Buffer;
  private readonly keys: AccessCache<Principal>;
  private jwts: JwtVerifier | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly database: Database,
    private readonly clock: Clock,
    pubSub: PubSub,
    private readonly log: Log,
  ) {
    const adminKey = settings.adminKey ?? generatedAdminKey(settings.dataDir);
    // Node reads a header's bytes as Latin-1.
    this.adminDigest = Buffer.from(digestOf(Buffer.from(adminKey).toString('latin1')));
    this.keys = new AccessCache(pubSub, (digest) => this.readKey(digest));
  }

  // Most servers take no JWTs, and are spared the library's memory.
  async onModuleInit(): Promise<void> {
    if (!this.settings.jwt) return;
    const { JwtVerifier } = await import('./jwt-verifier.js');
    this.jwts = new JwtVerifier(this.settings.jwt, this.clock, this.log);
  }

  /** Rejects with the 401. It is cheap enough for a long-lived stream to ask again every second. */
  async principalOf(authorization: string | undefined): Promise<Principal> {
    return this.identify(authorization);
  }

  /** As `principalOf`, but with no promise and no I/O for credentials that have been seen before. */
  identify(authorization: string | undefined): Principal | Promise<Principal> {
    const token = bearerToken(authorization);
    const digest = digestOf(token);
    const key = this.keys.known(digest);
    if (key) return this.unexpired(key);
    if (timingSafeEqual(Buffer.from(digest), this.adminDigest)) return ADMIN;
    if (isStoredToken(token)) return this.loadKey(digest);
    if (this.jwts && token.includes('.')) return this.jwts.known(digest) ?? this.jwts.verify(token, digest);
    throw invalidCredentials();
  }

  private async loadKey(digest: string): Promise<Principal> {
    const key = await this.keys.load(digest);
    if (!key) throw invalidCredentials();
    return this.unexpired(key);
  }

  private async readKey(hash: string): Promise<Principal | undefined> {
    const key = await this.database.lookUp(NO_TENANT, ({ manager }) => manager.findOneBy(ApiKey, { hash }));
    if (!key) return undefined;
    return {
      actor: { type: key.kind, id: key.id, name: key.name },
      role: key.role,
      tenants: key.tenantId === null ? null : [key.tenantId],
      expiresAt: key.expiresAt?.getTime() ?? null,
      returnUrl: key.returnUrl ?? undefined,
      featureFlags: key.featureFlags ?? undefined,
    };
  }

  private unexpired(key: Principal): Principal {
    if (key.expiresAt !== null && key.expiresAt <= this.clock.now())
      throw expiredCredentials(key.actor.type, key.returnUrl);
    return key;
  }
}

function bearerToken(authorization = ''): string {
  const scheme = /^bearer +/i.exec(authorization)?.[0];
  if (scheme === undefined) throw missingCredentials();
  return authorization.slice(scheme.length);
}
