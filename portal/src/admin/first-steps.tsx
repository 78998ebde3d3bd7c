import { Button, Paper, Stack, Text, Timeline, Title } from '@mantine/core';
import { CheckIcon } from '@primer/octicons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { FAST_REFRESH, useGet } from '../api/queries.js';
import { ROOT_URL } from '../api/root.js';
import { pagePaths } from '../shell/paths.js';
import { Code } from '../ui/code.js';

/** The way to a first delivery, which ticks itself off. */
export function FirstSteps(): ReactNode {
  const watching = { refetchInterval: FAST_REFRESH };
  const subscription = useGet('listAllSubscriptions', { query: { limit: 1 } }, watching).data?.data[0];
  const tenant = subscription?.tenantId ?? 'default';
  const event = useGet(
    'listEvents',
    { path: { tenant }, query: { limit: 1, since: subscription?.createdAt } },
    watching,
  ).data?.data[0];
  const done = !subscription ? 0 : event ? 2 : 1;
  const curl = [
    `curl ${ROOT_URL}/v1/tenants/${encodeURIComponent(tenant).replace(/[!'()*]/g, '\\$&')}/events`,
    '-H "Authorization: Bearer $HOOKLANE_ADMIN_KEY"',
    `-d '{"type": "email.delivered", "data": {"to": "ada@example.com"}}'`,
  ].join(' \\\n  ');

  const steps = [
    {
      title: 'Add an endpoint',
      text: 'Give it the URL of a server of yours that answers a POST with 200.',
      to: `${pagePaths.endpoints(tenant)}/new`,
      label: 'Add endpoint',
    },
    {
      title: 'Publish an event',
      text: 'From here, or as your application will:',
      code: curl,
      to: `${pagePaths.tenant(tenant)}/publish`,
      label: 'Publish an event',
    },
    {
      title: 'See it arrive',
      text: 'Each attempt is kept, with its request and its response.',
      to: pagePaths.event(tenant, event?.id ?? ''),
      label: 'See the delivery',
    },
  ];
  return (
    <Paper withBorder p="xl" maw={760}>
      <Title order={2} mb="lg">
        Make a first delivery
      </Title>
      <Timeline active={done - 1} bulletSize={24} lineWidth={2}>
        {steps.map(({ title, text, code, to, label }, index) => (
          <Timeline.Item
            key={title}
            title={title}
            bullet={
              index < done ? (
                <CheckIcon size={14} aria-label="Done" />
              ) : (
                <Text size="xs" fw={600}>
                  {index + 1}
                </Text>
              )
            }
          >
            <Stack gap="xs" mt={4}>
              <Text size="sm" c="dimmed">
                {text}
              </Text>
              {code && <Code source text={code} what="command" />}
              {index === done && (
                <Button component={Link} to={to} w="fit-content">
                  {label}
                </Button>
              )}
            </Stack>
          </Timeline.Item>
        ))}
      </Timeline>
    </Paper>
  );
}
