import type { ReactNode } from 'react';
import { api, type Schemas } from '../../api';
import { day, usd } from '../../format';
import { Hint, Money, Panel } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';

type Day = Schemas['Reconciliation'];

const LOW_SHARE = 0.1;

/** The latest week. It is empty where there is no OpenRouter bill. */
export function useBill(enabled = true): Day[] {
  const query = { limit: 7, refresh: 'false' } as const;
  return api.useQuery('get', '/admin/v1/reconciliation', { params: { query } }, { enabled }).data?.data ?? [];
}

export function differenceIn({ difference_usd: difference }: Day): string | undefined {
  const amount = Number(difference);
  return amount === 0 ? undefined : `${usd(Math.abs(amount))} ${amount > 0 ? 'more' : 'less'} than the ledger`;
}

export function lowKeysIn(days: Day[]): string[] {
  return (days[0]?.keys ?? [])
    .filter((key) => Number(key.remaining_usd) < Number(key.limit_usd) * LOW_SHARE)
    .map((key) => `The OpenRouter key …${key.hint} has ${usd(key.remaining_usd ?? 0)} left of its limit at OpenRouter`);
}

export function Bill(): ReactNode {
  const days = useBill();
  if (days.length === 0) return null;
  return (
    <Panel title="OpenRouter's bill" hint="By UTC day. A higher bill means that something else uses the same key.">
      {lowKeysIn(days).map((text) => (
        <Hint key={text}>{text}.</Hint>
      ))}
      <DataTable
        label="OpenRouter's bill"
        rows={days}
        empty="There is none yet."
        columns={[
          { title: 'Day', cell: (row) => day(row.day) },
          { title: 'Ledger', right: true, minor: true, cell: (row) => <Money value={row.ledger_usd} /> },
          { title: 'Billed', right: true, cell: (row) => <Money value={row.upstream_usd} /> },
          {
            title: 'Difference',
            right: true,
            cell: (row) => (differenceIn(row) ? <Tag tone="warn">{differenceIn(row)}</Tag> : 'None'),
          },
        ]}
      />
    </Panel>
  );
}
