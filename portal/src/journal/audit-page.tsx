import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { SLOW_REFRESH, useList } from '../api/queries.js';
import type { AuditEntry } from '../api/types.js';
import { useQueryState, useTenant } from '../shell/location.js';
import { NO_VALUE } from '../text/quantities.js';
import { Code } from '../ui/code.js';
import { type Column, PagedTable, TwoLines } from '../ui/data-table.js';
import { DescriptionList } from '../ui/description-list.js';
import { Dialog } from '../ui/dialog.js';
import { TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState } from '../ui/states.js';
import { Timestamp } from '../ui/time.js';

const ACTORS = { key: 'API key', 'portal-link': 'Portal link', jwt: 'Token', sql: 'SQL' };

const COLUMNS: Column<AuditEntry>[] = [
  { title: 'Action', cell: ({ action, resource }) => <TwoLines main={action} below={resource.id} /> },
  {
    title: 'By',
    width: '20%',
    wide: true,
    cell: ({ actor }) => (
      <>
        <span className="clip">{actor.name}</span>
        <span className="muted">{ACTORS[actor.type]}</span>
      </>
    ),
  },
  {
    title: 'Tenant',
    width: '14%',
    wide: true,
    cell: ({ tenant }) => <span className="clip">{tenant ?? NO_VALUE}</span>,
  },
  { title: 'When', width: 134, end: true, cell: ({ createdAt }) => <Timestamp at={createdAt} /> },
];

/** Of one tenant, or of the whole server. */
export default function AuditPage(): ReactNode {
  const tenant = useTenant();
  const address = useQueryState();
  const query = address.pick('action', 'resourceId');
  const list = useList(tenant ? 'listAuditEntries' : 'listAllAuditEntries', { path: { tenant }, query }, SLOW_REFRESH);
  const open = list.data?.find(({ id }) => id === address.get('entry'));
  return (
    <Page title={tenant ? 'Audit log' : 'Full audit log'} about="Who changed what. Secret values are never recorded.">
      <Group gap="xs">
        <TextFilter name="action" label="Action, such as subscription.updated" width={280} />
        <TextFilter name="resourceId" label="Resource id" />
      </Group>
      <PagedTable
        label="Audit log"
        list={list}
        columns={COLUMNS.filter(({ title }) => !tenant || title !== 'Tenant')}
        keyOf={({ id }) => id}
        linkOf={({ id }) => address.with({ entry: id })}
        noteOf={({ actor }) => `By ${actor.name}`}
        empty={
          <EmptyState title={query.action || query.resourceId ? 'No entry matches' : 'Nothing has been changed yet'} />
        }
      />
      {open && <Details entry={open} onClose={() => address.set({ entry: '' })} />}
    </Page>
  );
}

function Details({ entry, onClose }: { entry: AuditEntry; onClose: () => void }): ReactNode {
  const { action, actor, resource, tenant, createdAt, changes } = entry;
  return (
    <Dialog title={action} size={620} onClose={onClose}>
      <DescriptionList
        of={{
          Resource: <span className="mono">{resource.id}</span>,
          Tenant: tenant,
          By: `${actor.name} (${ACTORS[actor.type]} ${actor.id})`,
          When: <Timestamp at={createdAt} />,
        }}
      />
      {changes.text !== '{}' && <Code text={changes.text} what="changes" />}
    </Dialog>
  );
}
