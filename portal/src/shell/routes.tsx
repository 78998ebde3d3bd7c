import { type ComponentType, lazy, type ReactNode } from 'react';
import { Link, Redirect, Route, Switch } from 'wouter';
import { useCaller } from '../session/caller.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { useTenant } from './location.js';
import { pagePaths } from './paths.js';

type Right = 'isAdmin' | 'mayManageTenants' | 'mayRead' | 'mayManage' | 'mayPublish';

// A new first segment must also be listed in src/operations/portal/portal.module.ts, or a reload will not find it.
const ROUTES: [path: string, view: ComponentType, needs?: Right][] = [
  ['/', Home],
  ['/sign-in', () => <Redirect to="/" replace />],
  ['/tenants', lazy(() => import('../admin/tenants-page.js')), 'mayManageTenants'],
  ['/search', lazy(() => import('../search/search-page.js')), 'isAdmin'],
  ['/keys', lazy(() => import('../admin/keys-page.js')), 'isAdmin'],
  ['/branding', lazy(() => import('../admin/branding-page.js')), 'isAdmin'],
  ['/policy', lazy(() => import('../policy/policy-page.js')), 'isAdmin'],
  ['/catalog', lazy(() => import('../catalog/catalog-page.js'))],
  ['/notifications', lazy(() => import('../journal/notifications-page.js')), 'isAdmin'],
  ['/audit', lazy(() => import('../journal/audit-page.js')), 'isAdmin'],
  ['/tenants/:tenant', TenantHome],
  ['/tenants/:tenant/endpoints', lazy(() => import('../endpoints/endpoints-page.js')), 'mayRead'],
  ['/tenants/:tenant/endpoints/new', lazy(() => import('../endpoint-form/form-page.js')), 'mayManage'],
  ['/tenants/:tenant/endpoints/:id/edit', lazy(() => import('../endpoint-form/form-page.js')), 'mayManage'],
  ['/tenants/:tenant/endpoints/:id/:tab?', lazy(() => import('../endpoints/endpoint-page.js')), 'mayRead'],
  ['/tenants/:tenant/events', lazy(() => import('../events/events-page.js'))],
  ['/tenants/:tenant/events/:id', lazy(() => import('../events/event-page.js'))],
  ['/tenants/:tenant/publish', lazy(() => import('../events/publish-page.js')), 'mayPublish'],
  ['/tenants/:tenant/notifications', lazy(() => import('../journal/notifications-page.js')), 'mayRead'],
  ['/tenants/:tenant/audit', lazy(() => import('../journal/audit-page.js')), 'mayRead'],
  ['/tenants/:tenant/settings', lazy(() => import('../admin/tenant-page.js')), 'mayManageTenants'],
];

const Overview = lazy(() => import('../admin/overview-page.js'));

export function Routes(): ReactNode {
  const caller = useCaller();
  return (
    <Switch>
      {ROUTES.map(([path, View, needs]) => (
        <Route key={path} path={path}>
          {!needs || caller[needs] ? (
            <View />
          ) : (
            <DeadEnd title="Not allowed" why="Your key or link does not give access to this page" />
          )}
        </Route>
      ))}
      <Route>
        <DeadEnd title="Not found" why="There is no page at this address" />
      </Route>
    </Switch>
  );
}

function Home(): ReactNode {
  const { isAdmin, mayManageTenants, tenants } = useCaller();
  if (isAdmin) return <Overview />;
  return <Redirect to={mayManageTenants ? '/tenants' : pagePaths.tenant(tenants?.[0] ?? 'default')} replace />;
}

function TenantHome(): ReactNode {
  const tenant = useTenant();
  return <Redirect to={useCaller().mayRead ? pagePaths.endpoints(tenant) : pagePaths.events(tenant)} replace />;
}

function DeadEnd({ title, why }: { title: string; why: string }): ReactNode {
  return (
    <Page title={title}>
      <EmptyState
        title={why}
        action={
          <Link to="/" className="link">
            Go to the start
          </Link>
        }
      />
    </Page>
  );
}
