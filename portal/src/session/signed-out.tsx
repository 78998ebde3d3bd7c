import { Button, Center, Group, Paper, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import { applicationUrl, fillManageUrl } from '../../../src/core/branding/link-urls.js';
import { Brand } from '../shell/brand.js';
import { useBranding, useProductName } from '../shell/branding.js';
import { noteDestination } from './destination.js';
import { useLinkLook } from './link-look.js';
import { useCredentials } from './token.js';

/** For a customer without a link that works. It leads back to the application, and asks for no key. */
export function SignedOut(): ReactNode {
  const { token, refusal } = useCredentials();
  const { name, manageUrl, supportUrl } = useBranding();
  const { embed } = useLinkLook();
  const [path] = useLocation();
  useEffect(() => noteDestination(path), [path]);
  useDocumentTitle(useProductName());

  const returnUrl = refusal?.returnUrl ?? (manageUrl && manageUrlAt(path, manageUrl));
  const ending = refusal?.code === 'expired_credentials' ? 'This link has expired.' : 'This link no longer works.';
  const application = name ?? 'the application that sends them';
  const advice = embed ? 'Reload the page to go on.' : `To manage your webhooks, open them from ${application}.`;
  return (
    <Center component="main" mih={embed ? 480 : '100dvh'} p="md" bg={embed ? undefined : 'var(--wash)'}>
      <Stack w={400} maw="100%" gap="lg">
        {!embed && <Brand />}
        <Paper withBorder={!embed} p={embed ? 0 : 'xl'}>
          <Stack>
            <Title order={1}>{token === null ? 'Webhooks' : 'Your session has ended'}</Title>
            <Text role={token === null ? undefined : 'alert'}>
              {token !== null && ending} {advice}
            </Text>
            {returnUrl && (
              <Button component="a" href={returnUrl} target="_top" size="sm">
                {name === null ? 'Back to the application' : `Back to ${name}`}
              </Button>
            )}
          </Stack>
        </Paper>
        <Group justify="space-between" fz="sm">
          {supportUrl && (
            <a href={supportUrl} target="_blank" rel="noreferrer" className="link">
              Contact support
            </a>
          )}
          {token === null && !embed && (
            <Link to="/sign-in" className="muted">
              Staff sign-in
            </Link>
          )}
        </Group>
      </Stack>
    </Center>
  );
}

function manageUrlAt(path: string, template: string): string | undefined {
  const [, tenant, subscription] = /^\/tenants\/([^/]+)(?:\/endpoints\/(sub_\w+))?/.exec(path) ?? [];
  if (tenant === undefined) return applicationUrl(template);
  return fillManageUrl(template, { tenant: decodeURIComponent(tenant), subscription });
}
