import { Button, Checkbox, Drawer, Group } from '@mantine/core';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useAll } from '../api/queries.js';
import type { EventType } from '../api/types.js';
import { useCaller } from '../session/caller.js';
import { useQueryState } from '../shell/location.js';
import { type Column, DataTable } from '../ui/data-table.js';
import { TextFilter } from '../ui/filters.js';
import { Page } from '../ui/page.js';
import { EmptyState, QueryResult } from '../ui/states.js';
import { Tag } from '../ui/tag.js';
import { TypeDialog } from './type-dialog.js';
import { TypePanel } from './type-panel.js';
import { TypeState } from './type-state.js';

const COLUMNS: Column<EventType>[] = [
  {
    title: 'Type',
    cell: (entry) => (
      <Group gap="xs" wrap="nowrap">
        <span className="clip mono" title={entry.type}>
          {entry.type}
        </span>
        <TypeState entry={entry} />
      </Group>
    ),
  },
  {
    title: 'Description',
    width: '40%',
    wide: true,
    cell: ({ description }) => (
      <span className="clip muted" title={description}>
        {description}
      </span>
    ),
  },
  { title: 'Version', width: 76, wide: true, cell: ({ version }) => version },
  {
    title: 'Schema',
    width: 100,
    cell: ({ schema, schemas, enforce }) =>
      (schema ?? schemas) && <Tag tone={enforce ? 'info' : 'plain'}>{enforce ? 'Enforced' : 'Described'}</Tag>,
  },
];

const GROUP_COLUMN: Column<EventType> = {
  title: 'Group',
  width: 130,
  wide: true,
  cell: ({ group }) => <span className="clip">{group}</span>,
};

/** Types without a group come last. */
function byGroupAndType(one: EventType, other: EventType): number {
  const ungrouped = Number(one.group === null) - Number(other.group === null);
  return ungrouped || (one.group ?? '').localeCompare(other.group ?? '') || one.type.localeCompare(other.type);
}

export default function CatalogPage(): ReactNode {
  const address = useQueryState();
  const { isAdmin } = useCaller();
  const catalog = useAll('listEventTypes', isAdmin ? { query: { includeArchived: 'true' } } : {});
  const showsArchived = address.get('archived') === 'true';
  const [adding, setAdding] = useState(false);
  const search = address.get('search').trim().toLowerCase();
  const open = catalog.data?.find(({ type }) => type === address.get('type'));
  const add = isAdmin && (
    <Button leftSection={<PlusIcon />} onClick={() => setAdding(true)}>
      Add event type
    </Button>
  );
  return (
    <Page title="Catalog" about="The types of event that an endpoint can ask for, with examples." actions={add}>
      <QueryResult query={catalog}>
        {(all) =>
          all.length === 0 ? (
            <EmptyState title="The catalog is empty">
              Events of any type are still delivered.
              {isAdmin && ' A listed type gets a description, an example for tests, and a schema.'}
            </EmptyState>
          ) : (
            <>
              <Group>
                <TextFilter name="search" label="Type or description" width={280} />
                {all.some(({ archived }) => archived) && (
                  <Checkbox
                    label="Show archived"
                    checked={showsArchived}
                    onChange={({ target }) => address.set({ archived: target.checked ? 'true' : '' })}
                  />
                )}
              </Group>
              <DataTable
                label="Event types"
                rows={all
                  .filter(({ archived }) => showsArchived || !archived)
                  .filter(({ type, group, description }) =>
                    `${type} ${group ?? ''} ${description}`.toLowerCase().includes(search),
                  )
                  .sort(byGroupAndType)}
                columns={all.some(({ group }) => group) ? [...COLUMNS, GROUP_COLUMN] : COLUMNS}
                keyOf={({ type }) => type}
                linkOf={({ type }) => address.with({ type })}
                noteOf={({ description }) => description}
                empty={<EmptyState title="No type matches" />}
              />
            </>
          )
        }
      </QueryResult>
      <Drawer
        opened={Boolean(open)}
        title={open?.type}
        padding="lg"
        transitionProps={{ exitDuration: 0 }}
        onClose={() => address.set({ type: '' })}
      >
        {open && <TypePanel entry={open} />}
      </Drawer>
      {adding && <TypeDialog taken={catalog.data?.map(({ type }) => type)} onClose={() => setAdding(false)} />}
    </Page>
  );
}
