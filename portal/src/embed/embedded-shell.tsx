import { Box } from '@mantine/core';
import { type ReactNode, Suspense, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { useCaller } from '../session/caller.js';
import { ErrorBoundary } from '../shell/error-boundary.js';
import { useView } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { Loading } from '../ui/states.js';
import { ExpiryWatch } from './host-connection.js';

/** Inside another product's page, which has a brand, a sidebar and a sign-out of its own. */
export function EmbeddedShell({ children }: { children: ReactNode }): ReactNode {
  const [path] = useLocation();
  const view = useView();
  const { tenants, mayRead } = useCaller();
  const base = /^\/tenants\/[^/]+/.exec(path)?.[0] ?? pagePaths.tenant(tenants?.[0] ?? 'default');
  const tabs = [
    mayRead && { to: `${base}/endpoints`, label: 'Endpoints' },
    { to: `${base}/events`, label: 'Events' },
    { to: '/catalog', label: 'Catalog' },
    mayRead && { to: `${base}/notifications`, label: 'Notifications' },
    mayRead && { to: `${base}/audit`, label: 'Audit log' },
  ].filter((tab) => tab !== false);

  const nav = useRef<HTMLElement>(null);
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    // The host page's focus and scroll position are its own until the reader has come into the frame.
    if (!document.hasFocus()) return;
    nav.current?.scrollIntoView({ block: 'nearest' });
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [view]);

  return (
    <Box px={{ base: 12, xs: 24 }} pt={8} pb={24}>
      <ExpiryWatch />
      <nav ref={nav} className="tabs" aria-label="Webhooks">
        {tabs.map(({ to, label }) => (
          <Link key={to} to={to} aria-current={`${path}/`.startsWith(`${to}/`) ? 'page' : undefined}>
            {label}
          </Link>
        ))}
      </nav>
      <Box component="main" ref={main} tabIndex={-1} pt="lg">
        <ErrorBoundary key={view}>
          <Suspense fallback={<Loading />}>{children}</Suspense>
        </ErrorBoundary>
      </Box>
    </Box>
  );
}
