import { Anchor, Group, Progress, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, byId, client, KEEP_LAST, LIVE, type Schemas } from '../../api';
import { count, counted, dateTime, duration, shortId, usd } from '../../format';
import { Action, Actions, Dialog, Download, FormDialog } from '../../parts/actions';
import { UsdInput } from '../../parts/inputs';
import { Empty, Hint, Loaded, Page, Panel } from '../../parts/layout';
import { usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { WaitingNote } from '../../parts/waiting-note';
import { BatchUpload, Faults } from './batch-upload';

function Controls({ batch }: { batch: Schemas['Batch'] }): ReactNode {
  const { id, status, paused, request_counts: counts } = batch;
  const isOpen = status === 'validating' || status === 'in_progress';
  const hasEnded = ['completed', 'expired', 'cancelled'].includes(status);
  return (
    <Actions>
      {counts.completed + counts.failed > 0 && batch.is_spreadsheet && (
        <Download
          path={`/admin/v1/batches/${id}/sheet`}
          note="The sheet is being made, and will download by itself. A large one can take a minute."
        >
          Download the sheet
        </Download>
      )}
      {counts.completed + counts.failed > 0 && (
        <Download path={`/admin/v1/batches/${id}/results`}>{batch.is_spreadsheet ? 'JSONL' : 'Results'}</Download>
      )}
      {isOpen && (
        <Action
          label={paused ? 'Resume' : 'Pause'}
          run={() => client.POST(paused ? '/admin/v1/batches/{id}/resume' : '/admin/v1/batches/{id}/pause', byId(id))}
        />
      )}
      {isOpen && (
        <FormDialog
          label="Cap"
          title="The batch's spending cap"
          submit="Save"
          run={({ cap = '' }) => client.PATCH('/admin/v1/batches/{id}', { ...byId(id), body: { max_cost_usd: cap } })}
        >
          <UsdInput name="cap" label="Spend at most" required defaultValue={batch.max_cost_usd ?? ''} />
        </FormDialog>
      )}
      {isOpen && (
        <FormDialog
          label="Cancel"
          title="Cancel this batch?"
          submit="Cancel the batch"
          grave
          run={() => client.POST('/admin/v1/batches/{id}/cancel', byId(id))}
        >
          <Text size="sm">Lines that have run are charged and kept. The rest will not run.</Text>
        </FormDialog>
      )}
      {hasEnded && counts.failed > 0 && (
        <Action label="Retry failed lines" run={() => client.POST('/admin/v1/batches/{id}/retry', byId(id))} />
      )}
    </Actions>
  );
}

function describeLanes({
  lane_counts: { gathering, away, economy, direct },
  saved_usd: savedUsd,
}: Schemas['Batch']): string {
  const parts = [
    gathering > 0 && `${count(gathering)} about to be sent`,
    away > 0 && `${count(away)} at the upstream`,
    `${count(economy)} answered at the lower price`,
    direct > 0 && `${count(direct)} answered directly`,
    `${usd(savedUsd)} saved`,
  ];
  return `Economy lane: ${parts.filter(Boolean).join(' · ')}`;
}

export function BatchCard({ batch }: { batch: Schemas['Batch'] }): ReactNode {
  const { total, completed, failed } = batch.request_counts;
  const { estimated_finish_at: finishAt, waiting_for_budget: budgetWait, max_cost_usd: cap } = batch;
  const summary = [
    `${count(completed)} of ${counted(total, 'line')} done`,
    failed > 0 && `${count(failed)} failed`,
    `${usd(batch.cost_usd)}${cap === null ? '' : ` of at most ${usd(cap)}`}`,
    finishAt !== null && `about ${duration(Math.max(finishAt - Date.now() / 1000, 1))} left`,
  ];
  return (
    <Panel>
      <Group justify="space-between" gap="xs">
        <Stack gap={2}>
          <Group gap="xs">
            <Anchor component={Link} to={`/jobs?batch_id=${batch.id}`} size="sm" fw={600} className="prose">
              {batch.filename || shortId(batch.id)}
            </Anchor>
            <Status value={batch.paused ? 'paused' : budgetWait ? 'waiting_for_budget' : batch.status} />
          </Group>
          <Hint>{[batch.user, batch.model, dateTime(batch.created_at)].filter(Boolean).join(' · ')}</Hint>
        </Stack>
        <Controls batch={batch} />
      </Group>
      {total > 0 && (
        <>
          <Progress.Root size={8}>
            <Progress.Section value={(100 * completed) / total} color="blue.7" aria-label="Done" />
            <Progress.Section value={(100 * failed) / total} color="red.7" aria-label="Failed" />
          </Progress.Root>
          <Text size="sm">{summary.filter(Boolean).join(' · ')}</Text>
          {batch.lane === 'economy' && <Text size="sm">{describeLanes(batch)}</Text>}
        </>
      )}
      <WaitingNote waiting={batch.waiting} />
      {batch.errors && <Faults faults={batch.errors.data} />}
    </Panel>
  );
}

export function Batches(): ReactNode {
  const paging = usePaging(null, 10);
  const query = api.useQuery(
    'get',
    '/admin/v1/batches',
    { params: { query: paging.query } },
    { ...LIVE, ...KEEP_LAST },
  );
  return (
    <Page
      title="Batches"
      actions={
        <Dialog label="Upload a batch" title="Upload a batch" primary>
          {(close) => <BatchUpload onStarted={close} />}
        </Dialog>
      }
    >
      <Loaded query={query}>
        {(list) => (
          <>
            {list.data.map((batch) => (
              <BatchCard key={batch.id} batch={batch} />
            ))}
            {list.data.length === 0 && (
              <Panel>
                <Empty>No batches yet. Upload a spreadsheet or a JSONL file here, or use “sluice run”.</Empty>
              </Panel>
            )}
            {paging.buttons(list)}
          </>
        )}
      </Loaded>
    </Page>
  );
}
