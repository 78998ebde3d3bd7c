import { z } from 'zod';
import { ApiError, type CallOptions, type Hooklane } from '../../../sdk/src/index.js';
import { retryDelay, wait } from '../../../sdk/src/retry.js';
import { Problem } from '../../core/problems/problem.js';
import { differs, failed } from './findings.js';
import type { Item, Report, Result } from './report.js';
import { type SvixClient, SvixError } from './svix-client.js';

// About half a minute of waits, as for Svix.
const RETRIES = 8;

export interface ImportFlags {
  dryRun?: boolean;
  update?: boolean;
  headerPrefix?: 'svix' | 'webhook';
}

/** What the steps of one import share. */
export class ImportRun {
  constructor(
    readonly svix: SvixClient,
    readonly hooklane: Hooklane,
    readonly flags: ImportFlags,
    readonly report: Report,
  ) {}

  /** Makes a call to Hooklane, and again after a passing failure. The calls of an import are all safe to repeat. */
  async call<Value>(make: (options: CallOptions) => Promise<Value>, tenant?: string): Promise<Value> {
    const options = { tenant, maxRetries: 0, idempotencyKey: crypto.randomUUID() };
    for (let retry = 0; ; retry++) {
      try {
        return await make(options);
      } catch (error) {
        const delay = retry < RETRIES ? retryDelay(error, retry, Math.random()) : undefined;
        if (delay === undefined) throw error;
        await wait(delay, undefined);
      }
    }
  }

  /** As `call`, with `undefined` for a 404. */
  find<Value>(make: (options: CallOptions) => Promise<Value>, tenant?: string): Promise<Value | undefined> {
    return this.call(make, tenant).catch((error: unknown) => {
      if (error instanceof ApiError && error.status === 404) return undefined;
      throw error;
    });
  }

  /** The one way to change something, so that a dry run cannot. */
  async write<Value>(make: (options: CallOptions) => Promise<Value>, tenant?: string): Promise<Value | undefined> {
    return this.flags.dryRun ? undefined : this.call(make, tenant);
  }

  /** For an item that both sides have. What differs is replaced only when the user asked for that. */
  async reconcile(fields: string[], update: () => Promise<unknown>): Promise<Result> {
    if (fields.length === 0) return { outcome: 'unchanged' };
    if (!this.flags.update) return { outcome: 'different', findings: [differs(fields)] };
    await update();
    return { outcome: 'updated', fields };
  }

  /**
   * Imports one item, and records what became of it. A failure that is the item's own does not end the run. The work
   * adds to `secrets` whatever must not be printed, should an error quote it.
   */
  async record(item: Item, work: (secrets: string[]) => Promise<Result>): Promise<void> {
    const secrets: string[] = [];
    const result = await work(secrets).catch((error: unknown): Result => {
      const isRefusal = error instanceof ApiError && error.status !== 401;
      if (!(isRefusal || error instanceof SvixError || error instanceof Problem)) throw error;
      const message = error instanceof SvixError ? error.message : `Hooklane refused it: ${error.message}`;
      const longestFirst = secrets.toSorted((a, b) => b.length - a.length);
      return { outcome: 'failed', findings: [failed(longestFirst.reduce(hide, message))] };
    });
    this.report.add(item, result);
  }
}

// A shorter text is no secret, and hiding it would garble the message.
const hide = (message: string, secret: string): string =>
  secret.length < 4 ? message : message.replaceAll(secret, '[hidden]');

/** What becomes a part of a path. */
export const idSchema = z
  .string()
  .min(1)
  .refine((id) => id !== '.' && id !== '..');

/** The id or name of an item that is not checked yet, for the report. */
export function labelOf(item: unknown, field: 'id' | 'name'): string {
  const label = (item as Record<string, unknown> | null)?.[field];
  return typeof label === 'string' ? label : `(with no ${field})`;
}
