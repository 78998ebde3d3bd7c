import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { LIVE, useGet } from '../api/queries.js';
import type { Subscription } from '../api/types.js';
import { Activity } from '../charts/activity.js';
import { Attempts, LiveTail } from '../deliveries/attempts.js';
import { Deliveries } from '../deliveries/deliveries.js';
import { Inspector } from '../deliveries/inspector.js';
import { Replays } from '../deliveries/replays.js';
import { Signing } from '../secrets/signing.js';
import { useAddress, useParameter, useTenant } from '../shell/location.js';
import { page } from '../shell/paths.js';
import { endpointName } from '../text/reasons.js';
import { Copyable } from '../ui/copy.js';
import { Page } from '../ui/page.js';
import { Empty, Failure, Loaded } from '../ui/states.js';
import { Status } from '../ui/tag.js';
import { Actions } from './actions.js';
import { Details } from './details.js';
import { StatusBanner } from './status-banner.js';

const TABS: [path: string, label: string, view: (props: { subscription: Subscription }) => ReactNode][] = [
  ['', 'Deliveries', Deliveries],
  ['attempts', 'Attempts', Attempts],
  ['live', 'Live', LiveTail],
  ['replays', 'Replays', Replays],
  ['signing', 'Signing', Signing],
  ['details', 'Details', Details],
];

export default function EndpointPage(): ReactNode {
  const tenant = useTenant();
  const tab = useParameter('tab');
  const range = useAddress().get('range');
  const query = useGet('getSubscription', { path: { tenant, id: useParameter('id') } }, { refetchInterval: LIVE });
  const back = { to: page.endpoints(tenant), label: 'Endpoints' };
  const subscription = query.data;
  if (!subscription)
    return (
      <Page title="Endpoint" back={back}>
        <Loaded query={query}>{() => null}</Loaded>
      </Page>
    );

  const View = TABS.find(([path]) => path === tab)?.[2];
  const linkTo = (path: string): string =>
    page.endpoint(subscription) + (path && `/${path}`) + (range && `?range=${encodeURIComponent(range)}`);
  return (
    <Page
      title={endpointName(subscription)}
      back={back}
      badge={<Status of={subscription.status} />}
      about={<Copyable text={subscription.url} what="URL" />}
      actions={<Actions subscription={subscription} />}
    >
      {query.error && <Failure error={query.error} retry={query.refetch} />}
      <StatusBanner subscription={subscription} />

      <nav className="tabs" aria-label="Endpoint">
        {TABS.map(([path, label]) => (
          <Link key={path} to={linkTo(path)} aria-current={path === tab ? 'page' : undefined}>
            {label}
          </Link>
        ))}
      </nav>
      {(tab === '' || tab === 'attempts') && <Activity of={subscription} />}
      {View ? <View subscription={subscription} /> : <Empty title="There is no such tab" />}
      <Inspector subscription={subscription} />
    </Page>
  );
}
