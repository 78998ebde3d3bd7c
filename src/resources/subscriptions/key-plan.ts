import type { Format } from '../../core/formats/format.js';
import { invalidField } from '../../core/problems/problem.js';
import { secretFault, type SigningKey } from '../../core/signing/keys.js';
import type { ValidatedSettings } from './settings-validator.service.js';

export interface KeyPlan {
  drop: SigningKey[];
  /** A new current key, whose secret is null if it is to be generated. */
  add?: { secret: string | null };
}

const ROTATE_ROUTE = 'POST /v1/tenants/{tenant}/subscriptions/{id}/secret/rotate';

/** Throws a 422 if a secret was brought, and does not suit the format. */
export function checkSecret(format: Format, brought: string | null | undefined): void {
  const fault = brought ? secretFault(format, brought) : undefined;
  if (fault) throw invalidField('secret', fault);
}

/** Keys that suit the format stay. If the current one does not, or another is brought with a new format, all go. */
export function planKeys(
  keys: [SigningKey, ...SigningKey[]],
  oldFormatName: string,
  { settings, format }: ValidatedSettings,
  brought: string | null | undefined,
): KeyPlan {
  const [current] = keys;
  // The current secret was only sent back as it was read.
  if (brought && brought !== current.secret) {
    if (settings.format === oldFormatName)
      throw invalidField('secret', `can be given only with a new format. Use ${ROTATE_ROUTE}`);
    checkSecret(format, brought);
    return { drop: keys, add: { secret: brought } };
  }
  const unfit = keys.filter(({ secret }) => secretFault(format, secret));
  return unfit.includes(current) ? { drop: keys, add: { secret: null } } : { drop: unfit };
}
