import { Button, Center, Loader } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import { Redirect, useLocation } from 'wouter';
import { queryClient, useGet } from '../api/queries.js';
import type { Me } from '../api/types.js';
import { pagePaths } from '../shell/paths.js';
import { Routes } from '../shell/routes.js';
import { Shell } from '../shell/shell.js';
import { EmptyState, ErrorState } from '../ui/states.js';
import { CallerContext } from './caller.js';
import { forgetDestination, notedDestination } from './destination.js';
import { SignIn } from './sign-in.js';
import { onCredentialsChange, signOut, useCredentials } from './token.js';

// Nothing that one caller has read is shown to the next.
onCredentialsChange(() => queryClient.clear());

export function AuthGate(): ReactNode {
  const { token, refusal } = useCredentials();
  return token === null ? <SignIn refusal={refusal} /> : <Session key={token} />;
}

function Session(): ReactNode {
  const me = useGet('getMe');
  if (me.data && me.data.role !== 'metrics') return <Arrival me={me.data} />;
  return (
    <Center component="main" h="100dvh" p="md">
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
  const [destination, setDestination] = useState(notedDestination);
  useEffect(forgetDestination, []);
  if (destination && path !== '/') setDestination(undefined);

  const isOwn = me.tenants?.some((tenant) => destination?.startsWith(`${pagePaths.tenant(tenant)}/`)) ?? true;
  if (destination && path === '/' && isOwn) return <Redirect to={destination} replace />;
  return (
    <CallerContext value={me}>
      <Shell>
        <Routes />
      </Shell>
    </CallerContext>
  );
}
