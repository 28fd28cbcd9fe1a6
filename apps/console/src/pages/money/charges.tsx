import { SegmentedControl, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId } from '../../api';
import { dateTime, usd } from '../../format';
import { Hint, Money, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { FormDialog } from '../../forms/changes';
import { useAddress } from '../../address';

const HINTS = {
  unconfirmed: 'The outcome of these calls is unknown, so the worst case was charged.',
  overrun: 'These calls cost more than was held for them, and were booked in full.',
};

export function Charges(): ReactNode {
  const { filters, filter } = useAddress();
  const flag = filters.charges === 'overrun' ? 'overrun' : 'unconfirmed';
  const paging = usePaging({ list: 'charges', limit: 10 });
  const query = api.useQuery('get', '/admin/v1/charges', { params: { query: { flag, ...paging.query } } });
  const flags = [
    { value: 'unconfirmed', label: 'Unconfirmed' },
    { value: 'overrun', label: 'Overruns' },
  ] as const;
  return (
    <Panel
      title="Charges to review"
      hint={HINTS[flag]}
      actions={
        <SegmentedControl
          size="xs"
          aria-label="Kind of charge"
          value={flag}
          onChange={(charges) => filter({ charges })}
          data={[...flags]}
        />
      }
    >
      <PagedTable
        label="Charges"
        query={query}
        paging={paging}
        empty="There are none."
        columns={[
          {
            title: 'User',
            cell: (charge) => (
              <>
                {charge.user}
                <Hint>{dateTime(charge.started_at)}</Hint>
              </>
            ),
          },
          { title: 'Department', minor: true, cell: (charge) => charge.department },
          { title: 'Model', minor: true, cell: (charge) => charge.model },
          { title: 'Held', right: true, minor: true, cell: (charge) => <Money value={charge.hold_usd} /> },
          { title: 'Charged', right: true, cell: (charge) => <Money value={charge.cost_usd} /> },
          flag === 'unconfirmed' && {
            title: 'Action',
            right: true,
            cell: ({ id, cost_usd: cost }) => (
              <FormDialog
                label="Write off"
                title={`Write off ${usd(cost)}?`}
                grave
                send={(writer) => writer.POST('/admin/v1/charges/{id}/write-off', byId(id))}
                done={`${usd(cost)} has gone back to its budgets.`}
              >
                <Text size="sm">The amount goes back to its budgets. The upstream may still have billed the call.</Text>
              </FormDialog>
            ),
          },
        ]}
      />
    </Panel>
  );
}
