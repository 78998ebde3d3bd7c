import { Button, Group, NativeSelect, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { call } from '../api/client.js';
import { useApiMutation } from '../api/queries.js';
import { Code } from '../ui/code.js';
import { Section } from '../ui/page.js';
import { Timestamp } from '../ui/time.js';

const LIFETIMES = [
  { value: '1h', label: '1 hour' },
  { value: '24h', label: '24 hours' },
  { value: '7d', label: '7 days' },
];

export function PortalLinks({ tenant }: { tenant: string }): ReactNode {
  const [access, setAccess] = useState('Manage');
  const [expiresIn, setExpiresIn] = useState('1h');
  const create = useApiMutation(() =>
    call('createPortalLink', { path: { tenant }, body: { expiresIn, readOnly: access !== 'Manage' } }),
  );
  const revoke = useApiMutation((id: string) => call('revokePortalLink', { path: { tenant, id } }), {
    done: 'Revoked',
    onSuccess: create.reset,
  });
  const link = create.data;
  return (
    <Section title="Portal link">
      <Text size="sm" c="dimmed">
        Whoever has the link sees this tenant, and no other.
      </Text>
      <Group align="flex-end" gap="xs">
        <NativeSelect
          size="xs"
          label="Access"
          data={['Manage', 'Read-only']}
          value={access}
          onChange={({ target }) => setAccess(target.value)}
        />
        <NativeSelect
          size="xs"
          label="Valid for"
          data={LIFETIMES}
          value={expiresIn}
          onChange={({ target }) => setExpiresIn(target.value)}
        />
        <Button variant="default" loading={create.isPending} onClick={() => create.mutate()}>
          Create link
        </Button>
      </Group>
      {link && (
        <>
          <Code text={link.url} what="portal link" />
          <Group justify="space-between">
            <Text size="sm" c="dimmed">
              Shown only now. It works until <Timestamp at={link.expiresAt} />.
            </Text>
            <Button variant="default" loading={revoke.isPending} onClick={() => revoke.mutate(link.id)}>
              Revoke
            </Button>
          </Group>
        </>
      )}
    </Section>
  );
}
