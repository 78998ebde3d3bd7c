import type { UseMutationResult } from '@tanstack/react-query';
import { call, pathOf } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import type { QueuedRetries, Subscription } from '../api/types.js';
import { plural } from '../text/quantities.js';

export function useRetryNow(subscription: Subscription): UseMutationResult<QueuedRetries, Error, void> {
  return useApiMutation(() => call('retrySubscriptionNow', { path: pathOf(subscription) }), {
    done: ({ queued }) =>
      queued === 0 ? 'No retry can be brought forward' : `Retrying ${plural(queued, 'delivery', 'deliveries')}`,
  });
}
