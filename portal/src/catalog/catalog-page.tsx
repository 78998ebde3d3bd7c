import { Button, Drawer, Group } from '@mantine/core';
import { PlusIcon } from '@primer/octicons-react';
import { type ReactNode, useState } from 'react';
import { useCatalog } from '../api/reference.js';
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

const COLUMNS: Column<EventType>[] = [
  {
    title: 'Type',
    cell: ({ type }) => (
      <span className="clip mono" title={type}>
        {type}
      </span>
    ),
  },
  {
    title: 'Description',
    width: '52%',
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
    cell: ({ schema, enforce }) =>
      schema && <Tag tone={enforce ? 'info' : 'plain'}>{enforce ? 'Enforced' : 'Described'}</Tag>,
  },
];

export default function CatalogPage(): ReactNode {
  const address = useQueryState();
  const catalog = useCatalog();
  const [adding, setAdding] = useState(false);
  const search = address.get('search').trim().toLowerCase();
  const open = catalog.data?.find(({ type }) => type === address.get('type'));
  const add = useCaller().isAdmin && (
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
              Events of any type are still delivered. A listed type gets a description, an example for tests, and a
              schema.
            </EmptyState>
          ) : (
            <>
              <Group>
                <TextFilter name="search" label="Type or description" width={280} />
              </Group>
              <DataTable
                label="Event types"
                rows={all
                  .filter(({ type, description }) => `${type} ${description}`.toLowerCase().includes(search))
                  .sort((one, other) => one.type.localeCompare(other.type))}
                columns={COLUMNS}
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
