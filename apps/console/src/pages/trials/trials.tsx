import { Anchor, Box } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAddress } from '../../address';
import { api, LIVE } from '../../api';
import { count, dateTime, shortId } from '../../format';
import { ROUTES } from '../../inputs/choices';
import { Picker } from '../../inputs/picker';
import { Hint, Money, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { TrialReport, TrialStatus } from './report';
import { RouteResults } from './route-results';

function TrialList({ route }: { route: string | undefined }): ReactNode {
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/trials', { params: { query: { ...paging.query, route } } }, LIVE);
  return (
    <Panel>
      <PagedTable
        label="Trials"
        query={query}
        paging={paging}
        empty={
          route
            ? 'This route has had no trial yet.'
            : 'No trials yet. Choose a route above, compare models on a spreadsheet, or use “sluice compare”.'
        }
        columns={[
          {
            title: 'Trial',
            cell: ({ id, route: own, user, created_at: createdAt }) => (
              <>
                <Anchor component={Link} to={`/trials?trial=${id}`} size="sm" fw={600} className="prose">
                  {own ?? 'A file'} · {shortId(id)}
                </Anchor>
                <Hint>
                  {user} · {dateTime(createdAt)}
                </Hint>
              </>
            ),
          },
          { title: 'Compares', minor: true, cell: ({ names }) => <span className="prose">{names.join(', ')}</span> },
          { title: 'Status', cell: (trial) => <TrialStatus trial={trial} /> },
          { title: 'Rows', right: true, minor: true, cell: ({ rows }) => count(rows) },
          { title: 'Cost', right: true, cell: ({ cost_usd: cost }) => <Money value={cost} /> },
        ]}
      />
    </Panel>
  );
}

export function Trials(): ReactNode {
  const { filters, filter } = useAddress();
  const { trial, route } = filters;
  return (
    <Page
      title="Trials"
      hint="A trial runs the same inputs on a baseline and on candidates, and says whether each is as good."
    >
      {trial ? (
        <TrialReport key={trial} id={trial} />
      ) : (
        <>
          <Box maw={320}>
            <Picker
              label="Route"
              placeholder="All trials"
              source={ROUTES}
              onLeaving="drop"
              value={route ?? ''}
              onChange={(name) => filter({ route: name })}
            />
          </Box>
          {route && <RouteResults route={route} />}
          <TrialList route={route} />
        </>
      )}
    </Page>
  );
}
