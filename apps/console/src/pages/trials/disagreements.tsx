import { Paper, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, ONCE, type Schemas } from '../../api';
import { allOf } from '../../inputs/choices';
import { Download } from '../../parts/actions';
import { Empty, Hint, Loaded, Panel, Problem } from '../../parts/layout';
import { usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { answersCsv } from './answers-csv';

const ROWS = '/admin/v1/trials/{id}/rows';

function Said({ text }: { text: string }): ReactNode {
  return (
    <Text size="sm" className="prose" mah={240} tabIndex={0} style={{ overflowY: 'auto', whiteSpace: 'pre-wrap' }}>
      {text}
    </Text>
  );
}

function SideBySide({ row, names }: { row: Schemas['TrialRow']; names: string[] }): ReactNode {
  const { custom_id: id, prompt, expected, answers } = row;
  return (
    <Paper withBorder p="sm" role="group" aria-label={id}>
      <Stack gap="xs">
        <div>
          <Hint>{id}</Hint>
          <Said text={prompt ?? ''} />
        </div>
        <SimpleGrid cols={{ base: 1, sm: Math.min(answers.length + Number(expected !== null), 4) }}>
          {expected !== null && (
            <div>
              <Hint>Expected</Hint>
              <Said text={expected} />
            </div>
          )}
          {answers.map(({ text, error, agrees }, at) => (
            <div key={at}>
              <Hint>
                {names[at]} {agrees === false && <Tag tone="bad">{expected === null ? 'Differs' : 'Wrong'}</Tag>}
              </Hint>
              {error === null ? <Said text={text ?? ''} /> : <Problem>{error}</Problem>}
            </div>
          ))}
        </SimpleGrid>
      </Stack>
    </Paper>
  );
}

export function Disagreements({ trial: { id, names } }: { trial: Schemas['Trial'] }): ReactNode {
  const paging = usePaging({ list: 'rows', limit: 10 });
  const params = { path: { id }, query: { ...paging.query, only: 'disagreements' as const } };
  // Once, since each look goes into the audit log.
  const query = api.useQuery('get', ROWS, { params }, ONCE);
  const makeFile = async (): Promise<File> => {
    const rows = await allOf((page) => client.GET(ROWS, { params: { ...page, path: { id } } }));
    return new File([answersCsv(names, rows)], `${id}.csv`, { type: 'text/csv' });
  };
  return (
    <Panel
      title="The worst disagreements"
      hint="Rows where a candidate missed, and the baseline did not."
      actions={
        <Download path={`/admin/v1/trials/${id}/rows`} makeFile={makeFile}>
          Download all answers
        </Download>
      }
    >
      <Loaded query={query}>
        {({ data }) =>
          data.length === 0 ? (
            <Empty>There is no such row to show.</Empty>
          ) : (
            data.map((row) => <SideBySide key={row.id} row={row} names={names} />)
          )
        }
      </Loaded>
      {paging.buttons(query.data)}
    </Panel>
  );
}
