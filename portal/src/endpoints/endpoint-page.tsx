import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { FAST_REFRESH, useGet } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { ActivityCharts } from '../charts/activity.js';
import { Attempts, LiveTail } from '../deliveries/attempts.js';
import { Deliveries } from '../deliveries/deliveries.js';
import { DetailDrawer } from '../deliveries/detail-drawer.js';
import { Replays } from '../deliveries/replays.js';
import { SigningTab } from '../secrets/signing.js';
import { useQueryState, useParameter, useTenant } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { Copyable } from '../ui/copy.js';
import { Page } from '../ui/page.js';
import { EmptyState, ErrorState, QueryResult } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { EndpointActions } from './actions.js';
import { EndpointDetails } from './details.js';
import { ExhaustedBanner } from './exhausted-banner.js';
import { StatusBanner } from './status-banner.js';

const TABS: [path: string, label: string, view: (props: { subscription: Subscription }) => ReactNode][] = [
  ['', 'Deliveries', Deliveries],
  ['attempts', 'Attempts', Attempts],
  ['live', 'Live', LiveTail],
  ['replays', 'Replays', Replays],
  ['signing', 'Signing', SigningTab],
  ['details', 'Details', EndpointDetails],
];

export default function EndpointPage(): ReactNode {
  const tenant = useTenant();
  const tab = useParameter('tab');
  const range = useQueryState().get('range');
  const query = useGet(
    'getSubscription',
    { path: { tenant, id: useParameter('id') } },
    { refetchInterval: FAST_REFRESH },
  );
  const back = { to: pagePaths.endpoints(tenant), label: 'Endpoints' };
  const subscription = query.data;
  if (!subscription)
    return (
      <Page title="Endpoint" back={back}>
        <QueryResult query={query}>{() => null}</QueryResult>
      </Page>
    );

  const View = TABS.find(([path]) => path === tab)?.[2];
  const linkTo = (path: string): string =>
    pagePaths.endpoint(subscription) + (path && `/${path}`) + (range && `?range=${encodeURIComponent(range)}`);
  return (
    <Page
      title={endpointName(subscription)}
      back={back}
      badge={<StatusTag of={subscription.status} />}
      about={<Copyable text={subscription.url} what="URL" />}
      actions={<EndpointActions subscription={subscription} />}
    >
      {query.error && <ErrorState error={query.error} retry={query.refetch} />}
      <StatusBanner subscription={subscription} />
      <ExhaustedBanner key={subscription.id} subscription={subscription} />

      <nav className="tabs" aria-label="Endpoint">
        {TABS.map(([path, label]) => (
          <Link key={path} to={linkTo(path)} aria-current={path === tab ? 'page' : undefined}>
            {label}
          </Link>
        ))}
      </nav>
      {(tab === '' || tab === 'attempts') && <ActivityCharts of={subscription} />}
      {View ? <View subscription={subscription} /> : <EmptyState title="There is no such tab" />}
      <DetailDrawer subscription={subscription} />
    </Page>
  );
}
