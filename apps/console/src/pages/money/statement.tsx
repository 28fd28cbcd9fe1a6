import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Schemas } from '../../api';
import { counted } from '../../format';
import { Download } from '../../parts/actions';
import { Facts, Loaded, Named, Page, Panel } from '../../parts/layout';
import { type Column, DataTable } from '../../parts/table';
import { useSession } from '../../session';
import { useAddress } from '../../address';

const MONTHS_OFFERED = 36;

/** Always to the cent, so that the page adds up as the file does. */
function cents(amount: string): string {
  return Number(amount).toLocaleString('en-US', { style: 'currency', currency: 'USD' });
}

export function monthsUpTo(today: string): { value: string; label: string }[] {
  return Array.from({ length: MONTHS_OFFERED }, (_, back) => {
    const first = new Date(Date.UTC(Number(today.slice(0, 4)), Number(today.slice(5, 7)) - 1 - back));
    return {
      value: first.toISOString().slice(0, 7),
      label: first.toLocaleDateString('en-GB', { month: 'long', year: 'numeric', timeZone: 'UTC' }),
    };
  });
}

function Subtotals<Row extends { cost_usd: string; unconfirmed_usd: string }>(props: {
  title: string;
  rows: Row[];
  columns: Column<Row>[];
}): ReactNode {
  const amounts: Column<Row>[] = [
    { title: 'Unconfirmed', right: true, minor: true, cell: (row) => cents(row.unconfirmed_usd) },
    { title: 'Cost', right: true, cell: (row) => cents(row.cost_usd) },
  ];
  return (
    <Panel title={props.title}>
      <DataTable
        label={props.title}
        rows={props.rows}
        empty="Nothing was spent."
        columns={[...props.columns, ...amounts]}
      />
    </Panel>
  );
}

function Figures({ statement }: { statement: Schemas['Statement'] }): ReactNode {
  const { total, bill } = statement;
  const centre = {
    title: 'Cost centre',
    cell: (row: { cost_centre: string | null }): string => row.cost_centre ?? 'None',
  };
  return (
    <>
      <Panel>
        <Facts
          facts={{
            [statement.has_ended ? 'Total' : 'Total so far']: cents(total.cost_usd),
            'Of that unconfirmed': cents(total.unconfirmed_usd),
            "OpenRouter's bill": bill
              ? `${cents(bill.billed_usd)} against ${cents(bill.ledger_usd)} in the ledger, over ${counted(bill.days, 'day')} in UTC`
              : 'No day of this month was compared with it',
            Difference: bill && `${cents(bill.difference_usd)}, of which ${cents(bill.unexplained_usd)} is unexplained`,
          }}
        />
      </Panel>
      <Subtotals
        title="By department"
        rows={statement.departments}
        columns={[
          { title: 'Department', cell: (row) => <Named id={row.department} name={row.department_name} /> },
          centre,
        ]}
      />
      <Subtotals title="By cost centre" rows={statement.cost_centres} columns={[centre]} />
      <Subtotals
        title="By upstream"
        rows={statement.upstreams}
        columns={[{ title: 'Upstream', cell: (row) => row.upstream }]}
      />
    </>
  );
}

export function Statement(): ReactNode {
  const { today, time_zone: zone } = useSession();
  const { filters, step } = useAddress();
  const month = filters.month ?? today.slice(0, 7);
  const query = api.useQuery(
    'get',
    '/admin/v1/statements/{month}',
    { params: { path: { month } } },
    { refetchInterval: false },
  );
  const file = `/admin/v1/statements/${encodeURIComponent(month)}/export?format=`;
  return (
    <Page
      title="Statement"
      hint={`A month in ${zone}, in cents that add up.`}
      actions={
        <>
          <NativeSelect
            aria-label="Month"
            size="xs"
            data={monthsUpTo(today)}
            value={month}
            onChange={({ target }) => step({ month: target.value })}
          />
          <Download path={`${file}csv`}>CSV</Download>
          <Download path={`${file}xlsx`}>XLSX</Download>
        </>
      }
    >
      <Loaded query={query}>{(statement) => <Figures statement={statement} />}</Loaded>
    </Page>
  );
}
