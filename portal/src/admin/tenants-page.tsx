import { Button, Group, TextInput } from '@mantine/core';
import { useForm } from '@mantine/form';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useLocation } from 'wouter';
import { ApiError, call } from '../api/client.js';
import { useApiMutation, useGet, useList } from '../api/queries.js';
import type { Tenant } from '../api/types.js';
import { useQueryState } from '../shell/location.js';
import { pagePaths } from '../shell/paths.js';
import { formatCount, NO_VALUE } from '../text/quantities.js';
import { type Column, PagedTable, DataTable, TwoLines } from '../ui/data-table.js';
import { Dialog } from '../ui/dialog.js';
import { showAtFields } from '../ui/field-errors.js';
import { TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState, QueryResult } from '../ui/states.js';
import { RelativeTime } from '../ui/time.js';

const COLUMNS: Column<Tenant>[] = [
  { title: 'Tenant', cell: ({ id, name }) => <TwoLines main={name ?? id} below={name && id} /> },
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
  empty: <EmptyState title="No tenants" />,
};

const isNotFound = (error: unknown): boolean => error instanceof ApiError && error.status === 404;

export default function TenantsPage(): ReactNode {
  const [adding, setAdding] = useState(false);
  const { id } = useQueryState().pick('id');
  const list = useList('listTenants');
  const one = useGet('getTenant', { path: { tenant: id } }, { enabled: id !== '' });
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
        <TextFilter name="id" label="Exact id" width={280} />
      </Group>
      {!id ? (
        <PagedTable list={list} {...TABLE} />
      ) : isNotFound(one.error) ? (
        <EmptyState title="No tenant has this id" />
      ) : (
        <QueryResult query={one}>{(tenant) => <DataTable rows={[tenant]} {...TABLE} />}</QueryResult>
      )}
      {adding && <AddDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function AddDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [, navigate] = useLocation();
  const form = useForm({
    initialValues: { tenant: '', name: '' },
    validate: { tenant: (id) => (id.trim() ? null : 'Enter an id.') },
  });
  const add = useApiMutation(() => create(form.values.tenant.trim(), form.values.name.trim()), {
    done: 'Tenant added',
    onSuccess: ({ id }) => navigate(pagePaths.endpoints(id)),
    onError: (error) => showAtFields(form, error, { id: 'tenant' }),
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
        data-autofocus
        {...form.getInputProps('tenant')}
      />
      <TextInput label="Name" placeholder="Optional" {...form.getInputProps('name')} />
    </Dialog>
  );
}

/** The API's PUT would also rename a tenant that exists. */
async function create(tenant: string, name: string): Promise<Tenant> {
  try {
    await call('getTenant', { path: { tenant } });
  } catch (error) {
    if (isNotFound(error)) return call('putTenant', { path: { tenant }, body: { name: name || null } });
    throw error;
  }
  throw new ApiError({
    status: 409,
    code: 'exists',
    detail: 'The id is taken.',
    errors: [{ path: 'tenant', message: 'is taken' }],
  });
}
