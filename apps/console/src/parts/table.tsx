import { Button, Group, Table } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Empty, Loaded } from './layout';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** For figures and buttons. */
  right?: boolean;
  /** Left out on a phone. */
  minor?: boolean;
}

export function cellProps({ right, minor }: Omit<Column<never>, 'cell' | 'title'>): {
  ta: 'right' | 'left';
  visibleFrom?: string;
} {
  return { ta: right ? 'right' : 'left', visibleFrom: minor ? 'sm' : undefined };
}

export function TableFrame({
  label,
  columns,
  children,
}: {
  label: string;
  columns: Omit<Column<never>, 'cell'>[];
  children: ReactNode;
}): ReactNode {
  return (
    <div className="scrolls" role="region" aria-label={label} tabIndex={0}>
      <Table verticalSpacing={7} horizontalSpacing={6}>
        <Table.Thead>
          <Table.Tr>
            {columns.map((column, index) => (
              <Table.Th key={index} {...cellProps(column)}>
                {column.title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>{children}</Table.Tbody>
      </Table>
    </div>
  );
}

interface TableProps<Row> {
  label: string;
  columns: (Column<Row> | false)[];
  empty: string;
}

export function DataTable<Row extends object>(props: TableProps<Row> & { rows: Row[] }): ReactNode {
  const columns = props.columns.filter((column) => column !== false);
  if (props.rows.length === 0) return <Empty>{props.empty}</Empty>;
  return (
    <TableFrame label={props.label} columns={columns}>
      {props.rows.map((row, index) => (
        <Table.Tr key={'id' in row ? String(row.id) : index}>
          {columns.map((column, place) => (
            <Table.Td key={place} {...cellProps(column)} className={column.right ? 'figure' : undefined}>
              {column.cell(row)}
            </Table.Td>
          ))}
        </Table.Tr>
      ))}
    </TableFrame>
  );
}

export interface Paging {
  query: { after: string | undefined; limit: number };
  buttons: (list: { has_more: boolean; last_id: string | null }) => ReactNode;
}

/** One page of a list from the API, with its loading and failing states and its buttons. */
export function PagedTable<Row extends object>({
  query,
  paging,
  ...table
}: TableProps<Row> & {
  query: UseQueryResult<{ data: Row[]; has_more: boolean; last_id: string | null }, unknown>;
  paging: Paging;
}): ReactNode {
  return (
    <Loaded query={query}>
      {(list) => (
        <>
          <DataTable {...table} rows={list.data} />
          {paging.buttons(list)}
        </>
      )}
    </Loaded>
  );
}

/** Pages through a list, and goes back to its start when the filter changes. */
export function usePaging(filter: unknown = null, limit = 25): Paging {
  const filterText = JSON.stringify(filter);
  const [state, setState] = useState<{ filterText: string; cursors: string[] }>({ filterText, cursors: [] });
  const cursors = state.filterText === filterText ? state.cursors : [];
  return {
    query: { after: cursors.at(-1), limit },
    buttons: ({ has_more: hasMore, last_id: lastId }) =>
      (hasMore || cursors.length > 0) && (
        <Group justify="flex-end" gap="xs">
          <Button
            size="xs"
            variant="default"
            disabled={cursors.length === 0}
            onClick={() => setState({ filterText, cursors: cursors.slice(0, -1) })}
          >
            Previous
          </Button>
          <Button
            size="xs"
            variant="default"
            disabled={!hasMore}
            onClick={() => setState({ filterText, cursors: [...cursors, lastId ?? ''] })}
          >
            Next
          </Button>
        </Group>
      ),
  };
}
