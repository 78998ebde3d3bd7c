import type { ReactNode } from 'react';
import { usePolicy } from '../api/policy.js';
import { useGet } from '../api/queries.js';
import { useFormats } from '../api/reference.js';
import type { Subscription } from '../api/types.js';
import { useParameter, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { Page } from '../ui/page.js';
import { ErrorState, Loading } from '../ui/states.js';
import { EndpointForm, type SavedEndpoint } from './endpoint-form.js';
import { underPolicy } from './starting-settings.js';

export default function EndpointFormPage(): ReactNode {
  const tenant = useTenant();
  const id = useParameter('id');
  const [formats, policy, ladders] = [useFormats(), usePolicy(), useGet('listRetryLadders')];
  const editing = { enabled: id !== '' };
  const subscription = useGet('getSubscription', { path: { tenant, id } }, editing);
  const headers = useGet('getSubscriptionHeaders', { path: { tenant, id } }, { ...editing, gcTime: 0 });
  const back = subscription.data
    ? { to: pagePaths.endpoint(subscription.data), label: endpointName(subscription.data) }
    : { to: pagePaths.endpoints(tenant), label: 'Endpoints' };

  const failed = [subscription, headers, formats, policy, ladders].find(({ error }) => error);
  // The form starts from what is saved now, not from what an earlier page read.
  const saved =
    subscription.isFetchedAfterMount && subscription.data && headers.data
      ? withReadableHeaders(subscription.data, headers.data.headers)
      : undefined;
  const [rules, named] = [policy.data, ladders.data?.data];
  return (
    <Page title={id ? 'Edit endpoint' : 'Add an endpoint'} back={back}>
      {failed?.error && <ErrorState error={failed.error} retry={failed.refetch} />}
      {formats.data && rules && named && (saved ?? !id) ? (
        <EndpointForm
          tenant={tenant}
          policy={rules}
          formats={formats.data.map((format) => underPolicy(format, rules, named))}
          subscription={saved}
          backTo={back.to}
        />
      ) : (
        !failed && <Loading />
      )}
    </Page>
  );
}

function withReadableHeaders(subscription: Subscription, values: Record<string, string>): SavedEndpoint {
  const readable = Object.entries(values).map(([name, value]) => [name, { value, readable: true }] as const);
  return { ...subscription, headers: { ...subscription.headers, ...Object.fromEntries(readable) } };
}
