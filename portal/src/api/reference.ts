import type { UseQueryResult } from '@tanstack/react-query';
import { type QueryOptions, useAll, useGet } from './queries.js';
import type { EventType, Format, RetryLadder, Subscription } from './types.js';

export const useCatalog = (): UseQueryResult<EventType[]> => useAll('listEventTypes');

export const useFormats = (): UseQueryResult<Format[]> => useAll('listFormats');

export const useLadders = (): RetryLadder[] => useGet('listRetryLadders').data?.data ?? [];

export const useSubscriptions = (tenant: string, options?: QueryOptions): UseQueryResult<Subscription[]> =>
  useAll('listSubscriptions', { path: { tenant } }, options);
