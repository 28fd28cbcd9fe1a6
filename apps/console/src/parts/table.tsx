import { Button, Group, Table } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Empty, Loaded } from './layout';
import { PAGE, useAddress } from '../address';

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
  /** The list is undefined while it loads. */
  buttons: (list: { has_more: boolean; last_id: string | null } | undefined) => ReactNode;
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
    <>
      <Loaded query={query}>{(list) => <DataTable {...table} rows={list.data} />}</Loaded>
      {paging.buttons(query.data)}
    </>
  );
}

/** `list` tells apart several on one page. */
export function usePaging({ list, limit = 25 }: { list?: string; limit?: number } = {}): Paging {
  const { params, show } = useAddress();
  const name = list === undefined ? PAGE : `${list}_${PAGE}`;
  const cursors = params.getAll(name);
  const button = (label: string, next: string[] | undefined): ReactNode => (
    <Button
      size="xs"
      variant="default"
      aria-disabled={!next}
      data-disabled={!next || undefined}
      onClick={() => next && show({ [name]: next }, { isStep: true })}
    >
      {label}
    </Button>
  );
  return {
    query: { after: cursors.at(-1), limit },
    buttons: (page) =>
      (page?.has_more === true || cursors.length > 0) && (
        <Group justify="flex-end" gap="xs">
          {button('Previous', cursors.length > 0 ? cursors.slice(0, -1) : undefined)}
          {button('Next', page?.has_more ? [...cursors, page.last_id ?? ''] : undefined)}
        </Group>
      ),
  };
}
