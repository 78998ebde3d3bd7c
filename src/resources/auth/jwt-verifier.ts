import { createPublicKey } from 'node:crypto';
import { errors, type JWTPayload, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { Problem } from '../../core/problems/problem.js';
import { minutes, seconds } from '../../core/time/duration.js';
import type { JwtSettings } from '../../infrastructure/config/settings.js';
import type { Clock } from '../../infrastructure/database/clock.service.js';
import type { Principal } from '../../infrastructure/http/access.js';
import type { Log } from '../../infrastructure/observability/log.js';
import { expiredCredentials, invalidCredentials } from './auth-problems.js';
import { badClaim, principalFrom } from './jwt-claims.js';
import { remoteKeys } from './jwt-key-set.js';

// Never taken from the token, which would let its maker choose "none", or HMAC with the public key as the secret.
const ALGORITHMS = ['RS256'];
// The issuer's clock is not ours.
const CLOCK_TOLERANCE = seconds(10);
// Spares a busy publisher an RSA check per request, and adds little to the time that a withdrawn key lives on.
const VERIFIED = { ...mostEntries(10_000), ttl: minutes(1) };

/** Checks tokens from the operator's identity service. */
export class JwtVerifier {
  private readonly verified = new LRUCache<string, Principal>(VERIFIED);
  private readonly keyFor: JWTVerifyGetKey;

  constructor(
    private readonly settings: JwtSettings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    const { publicKey, jwksUrl = '' } = settings;
    const key = publicKey === undefined ? undefined : createPublicKey(publicKey);
    this.keyFor = key ? () => key : remoteKeys(new URL(jwksUrl));
  }

  known(digest: string): Principal | undefined {
    const principal = this.verified.get(digest);
    return principal && this.clock.now() < (principal.expiresAt ?? 0) + CLOCK_TOLERANCE ? principal : undefined;
  }

  async verify(token: string, digest: string): Promise<Principal> {
    const claims = await this.claimsOf(token, this.keyFor).catch((error: unknown) => {
      throw this.refusalOf(error);
    });
    const principal = principalFrom(claims, this.settings);
    this.verified.set(digest, principal);
    return principal;
  }

  private async claimsOf(token: string, keyFor: JWTVerifyGetKey): Promise<JWTPayload> {
    try {
      const { payload } = await jwtVerify(token, keyFor, {
        algorithms: ALGORITHMS,
        issuer: this.settings.issuer,
        audience: this.settings.audience,
        requiredClaims: ['exp'],
        clockTolerance: CLOCK_TOLERANCE / seconds(1),
        currentDate: this.clock.date(),
      });
      return payload;
    } catch (error) {
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
      // The token names no key id, so any key of the set may be the one.
      for await (const key of error) {
        try {
          return await this.claimsOf(token, () => key);
        } catch (failure) {
          if (!(failure instanceof errors.JWSSignatureVerificationFailed)) throw failure;
        }
      }
      throw new errors.JWSSignatureVerificationFailed();
    }
  }

  private refusalOf(error: unknown): Problem {
    if (error instanceof errors.JWTExpired) return expiredCredentials('jwt');
    if (error instanceof errors.JWTClaimValidationFailed) return badClaim(error.claim, claimFault(error));
    if (error instanceof errors.JOSEAlgNotAllowed) return invalidCredentials('The token must be signed with RS256.');
    if (error instanceof errors.JWSSignatureVerificationFailed || error instanceof errors.JWKSNoMatchingKey) {
      return invalidCredentials("The token's signature was not made with a key of the configured issuer.");
    }
    if ([errors.JWSInvalid, errors.JWTInvalid, errors.JOSENotSupported].some((kind) => error instanceof kind)) {
      return invalidCredentials('The token is not a well-formed, signed JWT. Check that it was copied whole.');
    }
    // What is left is no fault of the token, and a 401 would make its holder throw it away.
    this.log.warnThrottled('Getting the key that verifies tokens', error);
    return new Problem(
      503,
      'token_keys_unavailable',
      "The keys that verify tokens are not available. Try again shortly; the server's log has the cause.",
      { retryAfterSeconds: 5 },
    );
  }
}

function claimFault({ claim, reason }: errors.JWTClaimValidationFailed): string {
  if (reason === 'missing') return 'is required';
  if (claim === 'iss') return 'must equal HOOKLANE_JWT_ISSUER';
  if (claim === 'aud') return 'must hold HOOKLANE_JWT_AUDIENCE';
  return reason === 'invalid' ? 'must be a number' : "is in the future. Check the issuer's clock";
}
