import { Button, NativeSelect, Text, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { call } from '../api/client.js';
import { useApiMutation, useList } from '../api/queries.js';
import type { ApiKey } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { Code } from '../ui/code.js';
import { type Column, PagedTable, TwoLines } from '../ui/data-table.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { fromLocalInput } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { StatusTag } from '../ui/tag.js';
import { RelativeTime } from '../ui/time.js';

type Role = ApiKey['role'];

const ROLES: Record<Role, { may: string; tenant?: string }> = {
  app: {
    may: 'For your application’s back end. In every tenant it publishes, manages endpoints and makes portal links, and it adds tenants.',
  },
  publisher: {
    may: 'Publishes and reads events, and nothing else.',
    tenant: 'All tenants, if left empty',
  },
  manager: { may: 'Manages one tenant’s endpoints, secrets and replays.', tenant: 'The tenant’s id' },
  viewer: { may: 'Reads one tenant’s endpoints and history, without secrets.', tenant: 'The tenant’s id' },
  metrics: { may: 'Reads /metrics.' },
  admin: { may: 'Does everything, for every tenant.' },
};

const COLUMNS: Column<ApiKey>[] = [
  { title: 'Key', cell: ({ name, id }) => <TwoLines main={name} below={id} /> },
  { title: 'Role', width: 96, cell: ({ role }) => <StatusTag of={role} /> },
  { title: 'Tenant', width: '15%', wide: true, cell: ({ tenant }) => <span className="clip">{tenant ?? 'All'}</span> },
  {
    title: 'Expires',
    width: 110,
    wide: true,
    cell: ({ expiresAt }) => (expiresAt ? <RelativeTime at={expiresAt} /> : 'Never'),
  },
  { title: 'Created', width: 100, wide: true, cell: ({ createdAt }) => <RelativeTime at={createdAt} /> },
  { title: 'Action', width: 96, end: true, untitled: true, cell: (key) => <Revoke apiKey={key} /> },
];

export default function KeysPage(): ReactNode {
  const [creating, setCreating] = useState(false);
  const list = useList('listKeys');
  return (
    <Page
      title="API keys"
      about="Give each program a key of its own, with the least that it needs."
      actions={
        <Button leftSection={<PlusIcon />} onClick={() => setCreating(true)}>
          Create key
        </Button>
      }
    >
      <PagedTable
        label="API keys"
        list={list}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        noteOf={({ tenant, expiresAt }) => (
          <>
            {tenant ?? 'All tenants'}
            {expiresAt && (
              <>
                {' '}
                · expires <RelativeTime at={expiresAt} />
              </>
            )}
          </>
        )}
        empty={<EmptyState title="No keys yet">The admin key in the server’s settings is not listed here.</EmptyState>}
      />
      {creating && <CreateDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}

function CreateDialog({ onClose }: { onClose: () => void }): ReactNode {
  const form = useForm<{ name: string; role: Role; tenant: string; expiresAt: string }>({
    initialValues: { name: '', role: 'publisher', tenant: '', expiresAt: '' },
  });
  const { name, role, tenant, expiresAt } = form.values;
  const create = useApiMutation(
    () =>
      call('createKey', {
        body: {
          name,
          role,
          tenant: ROLES[role].tenant && tenant.trim() ? tenant.trim() : null,
          expiresAt: fromLocalInput(expiresAt),
        },
      }),
    { onError: (error) => showAtFields(form, error) },
  );
  if (create.data) {
    return (
      <Dialog title="Key created" size={560} onClose={onClose}>
        <Text>Copy it now. It cannot be shown again.</Text>
        <Code text={create.data.key} what="key" />
      </Dialog>
    );
  }
  return (
    <Dialog
      title="Create a key"
      onClose={onClose}
      submit={{ label: 'Create key', run: create.mutate, busy: create.isPending }}
    >
      <TextInput
        label="Name"
        description="The audit log names it by this."
        data-autofocus
        {...form.getInputProps('name')}
      />
      <NativeSelect
        label="Role"
        data={Object.keys(ROLES)}
        description={ROLES[role].may}
        {...form.getInputProps('role')}
      />
      {ROLES[role].tenant && (
        <TextInput label="Tenant" placeholder={ROLES[role].tenant} {...form.getInputProps('tenant')} />
      )}
      <TextInput
        label="Expires"
        type="datetime-local"
        description="Never, if left empty."
        {...form.getInputProps('expiresAt')}
      />
    </Dialog>
  );
}

function Revoke({ apiKey: { id, name } }: { apiKey: ApiKey }): ReactNode {
  const [open, setOpen] = useState(false);
  const isOwn = useCaller().actor.id === id;
  const revoke = useApiMutation(() => call('revokeKey', { path: { id } }), {
    done: 'Revoked',
    onSuccess: () => setOpen(false),
  });
  return (
    <>
      <Button variant="default" aria-label={`Revoke ${name}`} onClick={() => setOpen(true)}>
        Revoke
      </Button>
      {open && (
        <Dialog
          title="Revoke this key?"
          onClose={() => setOpen(false)}
          submit={{ label: 'Revoke', danger: true, run: revoke.mutate, busy: revoke.isPending }}
        >
          <Text>
            Whatever uses <b>{name}</b> is refused from now on.{' '}
            {isOwn && 'You are signed in with it, and will be signed out.'}
          </Text>
        </Dialog>
      )}
    </>
  );
}
