import { Box, Group, Stack, Text, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { ChevronLeftIcon } from '@primer/octicons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useProductName } from '../shell/branding.js';

interface PageProps {
  title: string;
  badge?: ReactNode;
  about?: ReactNode;
  back?: { to: string; label: string };
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, badge, about, back, actions, children }: PageProps): ReactNode {
  useDocumentTitle(`${title} · ${useProductName()}`);
  return (
    <Stack gap="lg">
      <Group justify="space-between" align="flex-end" gap="sm">
        <Box flex="1 1 320px" miw={0}>
          {back && (
            <Text size="sm" mb={4} component="div" truncate>
              <Link to={back.to} className="link">
                <ChevronLeftIcon size={14} /> {back.label}
              </Link>
            </Text>
          )}
          <Group gap="2px 10px">
            <Title order={1}>{title}</Title>
            {badge}
          </Group>
          {about && (
            <Text component="div" c="dimmed" size="sm" mt={2}>
              {about}
            </Text>
          )}
        </Box>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      {children}
    </Stack>
  );
}

export function Section({
  title,
  actions,
  children,
}: {
  title: string;
  actions?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <Stack component="section" gap="xs" miw={0}>
      <Group justify="space-between" gap="xs">
        <Title order={2}>{title}</Title>
        {actions}
      </Group>
      {children}
    </Stack>
  );
}
