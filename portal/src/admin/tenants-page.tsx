import { Button, Group, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { call } from '../api/client.js';
import { useApiMutation, useList } from '../api/queries.js';
import type { Tenant } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { formatCount, NO_VALUE } from '../text/quantities.js';
import { type Column, PagedTable, TwoLines } from '../ui/data-table.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { RelativeTime } from '../ui/time.js';

const COLUMNS: Column<Tenant>[] = [
  {
    title: 'Tenant',
    cell: ({ id, alias, name }) => {
      const [main = id, ...below] = new Set([name, alias, id].filter((text) => text !== null));
      return <TwoLines main={main} below={below.join(' · ')} />;
    },
  },
  {
    title: 'Notifies',
    width: '30%',
    wide: true,
    cell: ({ notifyEmails }) => <span className="clip muted">{notifyEmails.join(', ') || NO_VALUE}</span>,
  },
  {
    title: 'Publish limit',
    width: '16%',
    wide: true,
    cell: ({ publishRateLimit: limit }) => (limit ? `${formatCount(limit.requests)} per ${limit.per}` : NO_VALUE),
  },
  { title: 'Created', width: 100, end: true, cell: ({ createdAt }) => <RelativeTime at={createdAt} /> },
];

const TABLE = {
  label: 'Tenants',
  columns: COLUMNS,
  keyOf: ({ id }: Tenant) => id,
  linkOf: ({ id }: Tenant) => pagePaths.endpoints(id),
};

export default function TenantsPage(): ReactNode {
  const [adding, setAdding] = useState(false);
  const query = useQueryState().pick('q');
  const list = useList('listTenants', { query });
  return (
    <Page
      title="Tenants"
      about="Your application’s customers. Each has its own endpoints and events."
      actions={
        <Button leftSection={<PlusIcon />} onClick={() => setAdding(true)}>
          Add tenant
        </Button>
      }
    >
      <Group>
        <TextFilter name="q" label="Name or id" width={280} />
      </Group>
      <PagedTable list={list} {...TABLE} empty={<EmptyState title={query.q ? 'No tenant matches' : 'No tenants'} />} />
      {adding && <AddDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function AddDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({ initialValues: { id: '', alias: '', name: '' } });
  const filledIn = (): object =>
    Object.fromEntries(
      Object.entries(form.values).flatMap(([field, text]) => (text.trim() ? [[field, text.trim()]] : [])),
    );
  const add = useApiMutation(() => call('createTenant', { body: filledIn() }), {
    done: 'Tenant added',
    onSuccess: ({ id }) => navigate(pagePaths.endpoints(id)),
    onError: (error) => showAtFields(form, error),
  });
  return (
    <Dialog
      title="Add a tenant"
      onClose={onClose}
      submit={{ label: 'Add tenant', run: form.onSubmit(() => add.mutate()), busy: add.isPending }}
    >
      <TextInput
        label="Id"
        description="The customer’s id in your application. It cannot be changed."
        placeholder="Generated if left empty"
        data-autofocus
        {...form.getInputProps('id')}
      />
      <TextInput
        label="Alias"
        description="A second name, which can be changed."
        placeholder="Optional"
        {...form.getInputProps('alias')}
      />
      <TextInput label="Name" placeholder="Optional" {...form.getInputProps('name')} />
    </Dialog>
  );
}
