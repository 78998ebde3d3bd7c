import { Button, Center, Loader } from '@mantine/core';
import { focusManager } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { Redirect, useLocation } from 'wouter';
import { queryClient, useGet } from '../api/queries.js';
import type { Me } from '../api/types.js';
import { EmbeddedShell } from '../embed/embedded-shell.js';
import { HostConnection } from '../embed/host-connection.js';
import { useBranding } from '../shell/branding.js';
import { pagePaths } from '../shell/paths.js';
import { Routes } from '../shell/routes.js';
import { Shell } from '../shell/shell.js';
import { EmptyState, ErrorState } from '../ui/states.js';
import { CallerContext } from './caller.js';
import { forgetDestination, notedDestination } from './destination.js';
import { useLinkLook } from './link-look.js';
import { SignIn } from './sign-in.js';
import { SignedOut } from './signed-out.js';
import { credentials, signOut, useCredentials } from './token.js';

let lastSession = credentials.get().session;
credentials.subscribe(() => {
  const { session, token, refusal } = credentials.get();
  // Nothing that one caller has read is shown to the next.
  if (session !== lastSession) queryClient.clear();
  lastSession = session;
  // Pages do not poll with a token that is refused, and read everything again once there is a new one.
  focusManager.setFocused(token !== null && refusal ? false : undefined);
});

export function AuthGate(): ReactNode {
  const { token, session, refusal } = useCredentials();
  const { embed } = useLinkLook();
  const isBranded = useBranding().name !== null;
  const [path] = useLocation();
  if (embed) {
    // The host may yet send a new token, so the page is hidden, with all that was typed, and not removed.
    return (
      <>
        <HostConnection />
        {(token === null || refusal) && <SignedOut />}
        <div hidden={Boolean(refusal)} data-suspended={refusal && ''}>
          {token !== null && <Session key={session} />}
        </div>
      </>
    );
  }
  if (token !== null && !refusal) return <Session key={session} />;
  const isCustomer = isBranded || token !== null;
  return isCustomer && path !== '/sign-in' ? <SignedOut /> : <SignIn refusal={refusal} />;
}

function Session(): ReactNode {
  const me = useGet('getMe');
  const { embed } = useLinkLook();
  if (me.data && me.data.role !== 'metrics') return <Arrival me={me.data} />;
  return (
    <Center component="main" h={embed ? 480 : '100dvh'} p="md">
      {me.data ? (
        <EmptyState
          title="This key can only read metrics"
          action={<Button onClick={() => signOut()}>Use another key</Button>}
        />
      ) : me.error ? (
        <ErrorState error={me.error} retry={me.refetch} />
      ) : (
        <Loader size="sm" role="status" aria-label="Signing in" />
      )}
    </Center>
  );
}

function Arrival({ me }: { me: Me }): ReactNode {
  const [path] = useLocation();
  const Layout = useLinkLook().embed ? EmbeddedShell : Shell;
  const [destination, setDestination] = useState(notedDestination);
  useEffect(forgetDestination, []);
  const isAtStart = path === '/' || path === '/sign-in';
  if (destination && !isAtStart) setDestination(undefined);

  const isOwn = me.tenants?.some((tenant) => destination?.startsWith(`${pagePaths.tenant(tenant)}/`)) ?? true;
  if (destination && isAtStart && isOwn) return <Redirect to={destination} replace />;
  return (
    <CallerContext value={me}>
      <Layout>
        <Routes />
      </Layout>
    </CallerContext>
  );
}
