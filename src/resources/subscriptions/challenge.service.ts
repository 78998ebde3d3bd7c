import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Problem } from '../../core/problems/problem.js';
import { seconds } from '../../core/time/duration.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { Egress } from '../../infrastructure/egress/egress.js';
import { withQueryParameter } from '../../infrastructure/egress/endpoint-url.js';
import type { EndpointResponse, EgressResult } from '../../infrastructure/egress/request.js';
import { urlSecrets } from '../../infrastructure/egress/url-secrets.js';
import { VaultService } from '../secrets/vault.service.js';
import { RateLimitsService } from '../tenants/rate-limits.service.js';
import { secretsSent } from './credentials.js';
import { effectiveOptions } from './effective-options.js';
import { findFormat } from './format-lookup.js';
import type { ValidatedSettings } from './settings-validator.service.js';
import { openConfiguration } from './stored-configuration.js';
import type { Subscription } from './subscription.entity.js';

// What Nylas allows, and so what receivers that answer challenges are written for.
const TIME_TO_ANSWER = seconds(10);
// Enough to recognise an error page, or a challenge in quotes.
const QUOTED_LENGTH = 200;

const CURE =
  'It must answer a GET within 10 s with 200, and the value of the "challenge" query parameter as the whole body.';

export function requiresChallenge({ settings, format }: ValidatedSettings): boolean {
  return effectiveOptions(settings, format).challenge;
}

/** Has an endpoint prove that it expects Hooklane's requests. It waits for the network, so keep it out of transactions. */
@Injectable()
export class ChallengeService {
  constructor(
    private readonly database: Database,
    private readonly vault: VaultService,
    private readonly egress: Egress,
    private readonly rateLimits: RateLimitsService,
  ) {}

  async passIfRequired(subscription: Subscription): Promise<void> {
    const { tenantId, settings } = subscription;
    const format = await findFormat(this.database, settings.format);
    const checked = { ...openConfiguration(this.vault, subscription), format };
    if (requiresChallenge(checked)) await this.pass(tenantId, checked);
  }

  async pass(tenantId: string, { settings, credentials }: ValidatedSettings): Promise<void> {
    await this.rateLimits.takeOutboundCall(tenantId);
    const challenge = randomUUID();
    const reply = await this.egress.send({
      url: withQueryParameter(settings.url, 'challenge', challenge),
      method: 'GET',
      headers: { 'user-agent': 'Hooklane', ...credentials.headers },
      auth: credentials.auth ?? undefined,
      tls: credentials.tls ?? undefined,
      timeoutMs: TIME_TO_ANSWER,
      interactive: true,
    });
    const fault = replyFault(reply, challenge, [...secretsSent(credentials), ...urlSecrets(settings.url)]);
    if (fault) throw new Problem(400, 'challenge_failed', `The endpoint did not pass the challenge. ${fault}. ${CURE}`);
  }
}

function replyFault(reply: EgressResult, challenge: string, secrets: string[]): string | undefined {
  if (reply.kind === 'error') return reply.message;
  if (reply.statusCode === 200 && !reply.truncated && reply.body.toString() === challenge) return undefined;
  return `It was sent "${challenge}", and answered ${reply.statusCode} with ${describeBody(reply, secrets)}`;
}

function describeBody(answer: EndpointResponse, secrets: string[]): string {
  const body = answer.body.toString();
  if (body === '') return answer.truncated ? 'a body that did not end' : 'an empty body';
  if ([...secrets, ...(answer.secrets ?? [])].some((secret) => body.includes(secret))) {
    return 'a body that is not shown, because it repeats a credential';
  }
  const cut = body.length > QUOTED_LENGTH || answer.truncated;
  return `${cut ? 'a body that starts with' : 'the body'} ${JSON.stringify(body.slice(0, QUOTED_LENGTH))}`;
}
