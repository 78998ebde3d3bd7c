import type { UseQueryResult } from '@tanstack/react-query';
import { useCaller } from '../session/caller.js';
import { useGet } from './queries.js';
import type { SubscriptionPolicy } from './types.js';

export type EditableField = NonNullable<SubscriptionPolicy['editable']>[number];

/** The policy as it applies to whoever is signed in. For an admin or an app, that is only its defaults. */
export function usePolicy(): Pick<UseQueryResult<SubscriptionPolicy>, 'data' | 'error' | 'refetch'> {
  const { mayManageTenants, mayRead } = useCaller();
  const { data, error, refetch } = useGet('getSubscriptionPolicy', undefined, { enabled: mayRead });
  return { data: data && mayManageTenants ? { defaults: data.defaults } : data, error, refetch };
}

/** Says whether any of the fields may be set. None may until the policy is known, so none appears and vanishes. */
export function useEditable(): (...fields: EditableField[]) => boolean {
  const policy = usePolicy().data;
  return (...fields) => policy !== undefined && fields.some((field) => policy.editable?.includes(field) ?? true);
}
