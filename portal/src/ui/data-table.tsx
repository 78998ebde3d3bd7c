import { Button, Center, VisuallyHidden } from '@mantine/core';
import type { MouseEvent, ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import type { PagedList } from '../api/queries.js';
import { QueryResult } from './states.js';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** In pixels, or as a share such as `30%`. The column that has none takes the rest. */
  width?: number | string;
  /** Left out on a narrow screen. */
  wide?: boolean;
  /** Aligned to the right. */
  end?: boolean;
  /** Its title is for screen readers alone. */
  untitled?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  keyOf: (row: Row) => string;
  /** Makes the first cell a link, and the whole row a target for the pointer. */
  linkOf?: (row: Row) => string;
  /** A line below the first cell. It is outside the link, so that it can be selected. */
  captionOf?: (row: Row) => ReactNode;
  /** A line below the first cell on a narrow screen, with what matters most of the columns left out there. */
  noteOf?: (row: Row) => ReactNode;
  empty: ReactNode;
}

export function DataTable<Row>({
  label,
  columns,
  rows,
  keyOf,
  linkOf,
  captionOf,
  noteOf,
  empty,
}: TableProps<Row> & { rows: Row[] }): ReactNode {
  const [, navigate] = useLocation();
  if (rows.length === 0) return empty;

  const follow = (event: MouseEvent, row: Row): void => {
    const target = event.target as Element;
    // React also passes up the clicks in a dialog that a cell has opened.
    const onRow = event.currentTarget.contains(target) && !target.closest('a, button');
    if (linkOf && onRow && !getSelection()?.toString()) navigate(linkOf(row));
  };
  return (
    <table className="rows" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title, width, wide, end, untitled }) => (
            <th key={title} scope="col" style={{ width }} data-wide={wide} data-end={end}>
              {untitled ? <VisuallyHidden>{title}</VisuallyHidden> : title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)} data-linked={linkOf && true} onClick={(event) => follow(event, row)}>
            {columns.map(({ title, cell, wide, end }, index) => (
              <td key={title} data-wide={wide} data-end={end}>
                {linkOf && index === 0 ? (
                  <Link to={linkOf(row)} className="row-link">
                    {cell(row)}
                  </Link>
                ) : (
                  cell(row)
                )}
                {captionOf && index === 0 && <div className="muted">{captionOf(row)}</div>}
                {noteOf && index === 0 && <div className="row-note muted">{noteOf(row)}</div>}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function PagedTable<Row>({ list, ...table }: TableProps<Row> & { list: PagedList<Row> }): ReactNode {
  return (
    <>
      <QueryResult query={list}>{(rows) => <DataTable rows={rows} {...table} />}</QueryResult>
      {list.hasNextPage && (
        <Center>
          <Button variant="default" loading={list.isFetchingNextPage} onClick={() => void list.fetchNextPage()}>
            Load more
          </Button>
        </Center>
      )}
    </>
  );
}

/** A cell of two lines, each cut to fit. */
export function TwoLines({ main, below }: { main: string; below: string | null }): ReactNode {
  return (
    <>
      <span className="clip" style={{ fontWeight: 550 }} title={main}>
        {main}
      </span>
      {below && (
        <span className="clip muted" title={below}>
          {below}
        </span>
      )}
    </>
  );
}
