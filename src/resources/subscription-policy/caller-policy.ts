import { isDeepStrictEqual } from 'node:util';
import type { Format } from '../../core/formats/format.js';
import type { FieldError } from '../../core/problems/problem.js';
import { applyChange, BLANK_CONFIGURATION, type SubscriptionConfiguration } from '../subscriptions/configuration.js';
import { effectiveOptions } from '../subscriptions/effective-options.js';
import type { SubscriptionNames } from '../subscriptions/subscription-names.js';
import type { NewSubscription, SubscriptionChange } from '../subscriptions/subscriptions.schemas.js';
import { editableFieldOf } from './field-words.js';
import { limitFaults, withinLimits } from './limits.js';
import { notAllowed, tooManyEndpoints } from './not-allowed.js';
import type { PolicyDefaults, SubscriptionPolicy } from './subscription-policy.schemas.js';

export interface ConfigurationInFormat extends SubscriptionConfiguration {
  format: Format;
}

const LOCKED = 'cannot be changed';

// For these, null asks for the default. For any other field it is a choice: none, or all event types.
const NULL_IS_DEFAULT = [
  'format',
  'body',
  'method',
  'reserialize',
  'retry',
  'timeout',
  'successCodes',
  'challenge',
  'maxConcurrency',
  'ordered',
  'breaker',
] as const;

/** The policy as it applies to one caller. For a caller whom it does not bind, it holds only the defaults. */
export class CallerPolicy {
  private readonly defaults: PolicyDefaults;

  constructor(private readonly policy: SubscriptionPolicy) {
    const { defaults = {}, formats } = policy;
    const format = defaults.format ?? BLANK_CONFIGURATION.settings.format;
    this.defaults = { ...defaults, format: this.offers(format) ? format : formats?.[0] };
  }

  get defaultFormat(): string {
    return this.defaults.format ?? BLANK_CONFIGURATION.settings.format;
  }

  /** Undefined when every format is offered. */
  get formats(): readonly string[] | undefined {
    return this.policy.formats;
  }

  offers(format: string): boolean {
    return this.formats?.includes(format) ?? true;
  }

  /** What a new subscription in this format is set to, if it gives nothing. */
  startIn(format: Format): ConfigurationInFormat {
    return this.capped({ ...applyChange(BLANK_CONFIGURATION, this.defaults), format }, {});
  }

  /** What a change makes of a subscription, or of a new one if there is no `saved`. Throws 422 `not_allowed`. */
  async apply(
    saved: SubscriptionConfiguration | undefined,
    change: SubscriptionChange,
    findFormat: (name: string) => Promise<Format>,
  ): Promise<ConfigurationInFormat> {
    const present = saved?.settings.format ?? this.defaultFormat;
    const name = this.withDefaults(change).format ?? present;
    // Before the look-up, whose error would name formats that are not offered.
    if (name !== present) this.checkFormat(name);
    const format = await findFormat(name);
    const current = saved
      ? { ...saved, format: name === present ? format : await findFormat(present) }
      : this.startIn(format);

    // A new subscription always takes a URL, and its format has been checked.
    const given = (Object.keys(change) as (keyof NewSubscription)[]).filter((field) => change[field] !== undefined);
    const locked = given.filter((field) => this.locks(field) && (saved ?? !['url', 'format'].includes(field)));
    const allowed = Object.fromEntries(
      Object.entries(change).filter(([field]) => !(locked as string[]).includes(field)),
    );
    const next = this.changed(current, allowed, format);

    const faults = [
      ...this.lockFaults(current, change, locked),
      ...this.credentialFaults(current, next),
      ...limitFaults(this.policy.limits ?? {}, next, current),
    ];
    if (faults.length > 0) throw notAllowed(faults);
    return next;
  }

  /** The names are kept beside the settings, so `apply` does not see them change. */
  checkNames(change: Partial<SubscriptionNames>, saved?: SubscriptionNames): void {
    const changed = (['alias', 'externalId'] as const).filter(
      (field) => change[field] !== undefined && change[field] !== (saved?.[field] ?? null) && this.locks(field),
    );
    if (changed.length > 0) throw notAllowed(changed.map((path) => ({ path, message: LOCKED })));
  }

  /** Anyone may have a new secret generated, or send the `present` one back. */
  checkOwnSecret(brought: string | null | undefined, present?: string): void {
    if (brought && brought !== present && this.locks('secret')) {
      throw notAllowed([{ path: 'secret', message: 'is generated, and cannot be chosen' }]);
    }
  }

  /** `count` is how many subscriptions the tenant has before one more is added. */
  checkCount(count: number): void {
    const limit = this.policy.limits?.subscriptions;
    if (limit !== undefined && count >= limit) throw tooManyEndpoints(limit);
  }

  checkOffered(format: string): void {
    if (this.offers(format)) return;
    const offered = this.formats?.map((name) => JSON.stringify(name)).join(' or ');
    throw notAllowed([{ path: 'format', message: `must be ${offered ?? ''}` }]);
  }

  private checkFormat(name: string): void {
    if (this.locks('format')) throw notAllowed([{ path: 'format', message: LOCKED }]);
    this.checkOffered(name);
  }

  private locks(field: keyof NewSubscription): boolean {
    const [{ editable }, name] = [this.policy, editableFieldOf(field)];
    return editable !== undefined && name !== undefined && !editable.includes(name);
  }

  /** A locked field may be sent back as it is. Any field that is no setting changes nothing here. */
  private lockFaults(
    current: ConfigurationInFormat,
    change: SubscriptionChange,
    locked: (keyof NewSubscription)[],
  ): FieldError[] {
    const alone = (field: keyof NewSubscription): ConfigurationInFormat =>
      this.changed(current, { [field]: change[field] }, current.format);
    return locked
      .filter((field) => !isDeepStrictEqual(inEffect(alone(field)), inEffect(current)))
      .map((field) => ({ path: editableFieldOf(field) ?? field, message: LOCKED }));
  }

  /** Credentials in a URL become `auth`. */
  private credentialFaults(current: ConfigurationInFormat, next: ConfigurationInFormat): FieldError[] {
    if (!this.locks('auth') || isDeepStrictEqual(current.credentials.auth, next.credentials.auth)) return [];
    return [{ path: 'url', message: 'must not hold a username or password' }];
  }

  private changed(current: ConfigurationInFormat, change: SubscriptionChange, format: Format): ConfigurationInFormat {
    return this.capped({ ...applyChange(current, this.withDefaults(change)), format }, change, current);
  }

  private capped(
    next: ConfigurationInFormat,
    chosen: SubscriptionChange,
    before?: ConfigurationInFormat,
  ): ConfigurationInFormat {
    return { ...next, settings: withinLimits(this.policy.limits ?? {}, next, chosen, before) };
  }

  /** Fills what a change asks the default for: a null, or a member that `retry` or `breaker` leaves out. */
  private withDefaults(change: SubscriptionChange): SubscriptionChange {
    const { defaults } = this;
    const { retry, breaker } = change;
    const reset = NULL_IS_DEFAULT.filter((field) => change[field] === null);
    // The default number of attempts was chosen for the default schedule.
    const { maxAttempts, ...forAnySchedule } = defaults.retry ?? {};
    return {
      ...change,
      ...Object.fromEntries(reset.map((field) => [field, defaults[field] ?? null])),
      ...(retry && { retry: { ...(retry.schedule === undefined ? defaults.retry : forAnySchedule), ...retry } }),
      ...(breaker && { breaker: { ...defaults.breaker, ...breaker } }),
    };
  }
}

/** Plain JSON that is equal for two configurations that behave alike. */
function inEffect({ settings, credentials, format }: ConfigurationInFormat): unknown {
  const { headers, auth, tls } = credentials;
  const values = { transformEnabled: true, ...withoutBlanks(settings), ...effectiveOptions(settings, format) };
  return JSON.parse(JSON.stringify({ ...values, headers, auth, tls }));
}

/** An empty name or description is as good as none. */
function withoutBlanks(settings: object): object {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => (value ?? '') !== ''));
}
