import { AppShell, Box, Burger, Group } from '@mantine/core';
import { type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { useLocation } from 'wouter';
import { Loading } from '../ui/states.js';
import { Brand } from './brand.js';
import { ErrorBoundary } from './error-boundary.js';
import { useView } from './location.js';
import { Sidebar } from './sidebar.js';

export function Shell({ children }: { children: ReactNode }): ReactNode {
  const [path] = useLocation();
  // The menu is open only on the page where it was opened, so following a link closes it.
  const [openOn, setOpenOn] = useState<string | null>(null);
  if (openOn !== null && openOn !== path) setOpenOn(null);
  const open = openOn !== null;

  const view = useView();
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [view]);

  return (
    <AppShell
      header={{ height: { base: 52, sm: 0 } }}
      navbar={{ width: 224, breakpoint: 'sm', collapsed: { mobile: !open } }}
      transitionDuration={0}
    >
      <a href="#content" className="skip-link">
        Skip to content
      </a>
      <AppShell.Header hiddenFrom="sm">
        <Group h="100%" px="md" justify="space-between" wrap="nowrap">
          <Brand />
          <Burger
            size="sm"
            opened={open}
            aria-label="Menu"
            aria-expanded={open}
            onClick={() => setOpenOn(open ? null : path)}
          />
        </Group>
      </AppShell.Header>
      <AppShell.Navbar
        aria-label="Main"
        bg="var(--wash)"
        visibleFrom={open ? undefined : 'sm'}
        style={{ overflowY: 'auto' }}
      >
        <Sidebar />
      </AppShell.Navbar>
      <AppShell.Main id="content" ref={main} tabIndex={-1}>
        <Box maw={1200} mx="auto" px={{ base: 'md', sm: 32 }} py={{ base: 'md', sm: 28 }}>
          <ErrorBoundary key={view}>
            <Suspense fallback={<Loading />}>{children}</Suspense>
          </ErrorBoundary>
        </Box>
      </AppShell.Main>
    </AppShell>
  );
}
