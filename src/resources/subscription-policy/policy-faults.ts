import { type FieldError, Problem } from '../../core/problems/problem.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import { applyChange, BLANK_CONFIGURATION } from '../subscriptions/configuration.js';
import { settingConflicts } from '../subscriptions/conflicts.js';
import { findFormat } from '../subscriptions/format-lookup.js';
import { limitFaults, withinLimits } from './limits.js';
import type { SubscriptionPolicy } from './subscription-policy.schemas.js';

/** Why a policy contradicts itself, or would refuse a subscription that gives only a URL and an offered format. */
export async function policyFaults(sql: Sql, policy: SubscriptionPolicy): Promise<FieldError[]> {
  const { defaults = {}, formats, limits = {} } = policy;
  const faults: FieldError[] = [];
  const inDefaults = ({ path, message }: FieldError): FieldError => ({ path: `defaults.${path}`, message });
  if (defaults.format && formats && !formats.includes(defaults.format)) {
    faults.push({ path: 'defaults.format', message: 'must be one of formats' });
  }

  for (const name of new Set([defaults.format ?? BLANK_CONFIGURATION.settings.format, ...(formats ?? [])])) {
    try {
      const format = await findFormat(sql, name);
      const configuration = applyChange(BLANK_CONFIGURATION, { ...defaults, format: name });
      faults.push(...Array.from(settingConflicts(configuration, format), inDefaults));
      const settings = withinLimits(limits, { ...configuration, format }, defaults);
      for (const { path, message } of limitFaults(limits, { settings, format })) {
        faults.push(inDefaults({ path, message: `${message}, to stay within limits` }));
      }
    } catch (error) {
      if (!(error instanceof Problem) || error.errors.length === 0) throw error;
      const listed = formats?.indexOf(name) ?? -1;
      const isListed = (fault: FieldError): boolean => fault.path === 'format' && listed >= 0;
      faults.push(
        ...error.errors.map((fault) =>
          isListed(fault) ? { ...fault, path: `formats[${listed}]` } : inDefaults(fault),
        ),
      );
    }
  }
  // Most faults are the same for every format.
  return [...new Map(faults.map((fault) => [fault.path + fault.message, fault])).values()];
}
