import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byName } from '../../api';
import { count, counted, usd } from '../../format';
import { Hint, Loaded, Money, Panel } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { useSession } from '../../session';
import { TryCheaper } from './try-cheaper';

export function RouteResults({ route }: { route: string }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/routes/{name}/results', byName(route));
  return (
    <Panel
      title={`Results of ${route}`}
      hint="The calls that you may see, in the last 30 days. Scores come from your programs."
      actions={useSession().may('manager', 'member') && <TryCheaper route={route} />}
    >
      <Loaded query={query}>
        {({ models, against, saved_usd: saved }) => (
          <>
            <DataTable
              label="Results by model"
              rows={models}
              empty="The route has had no calls in these days."
              columns={[
                { title: 'Model', cell: ({ model }) => <span className="prose">{model}</span> },
                { title: 'Calls', right: true, cell: ({ calls }) => count(calls) },
                { title: 'Failed', right: true, cell: ({ failed }) => count(failed) },
                { title: 'Cost', right: true, cell: ({ cost_usd: cost }) => <Money value={cost} /> },
                {
                  title: 'Mean score',
                  right: true,
                  cell: ({ mean_score: mean, scores }) =>
                    mean === null ? (
                      '–'
                    ) : (
                      <>
                        {mean.toFixed(2)}
                        <Hint>{counted(scores, 'score')}</Hint>
                      </>
                    ),
                },
              ]}
            />
            {saved !== null && models.length > 1 && (
              <Text size="sm">
                The other models have cost {usd(Math.abs(Number(saved)))} {Number(saved) < 0 ? 'more' : 'less'} than{' '}
                {against} would have.
              </Text>
            )}
          </>
        )}
      </Loaded>
    </Panel>
  );
}
