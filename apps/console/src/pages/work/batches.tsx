import { Anchor, Group, Progress, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, byId, client, LIVE, type Schemas } from '../../api';
import { count, counted, dateTime, duration, shortId, usd, withTimes } from '../../format';
import { Action, FormDialog } from '../../forms/changes';
import { Dialog } from '../../forms/dialog';
import { AmountField } from '../../forms/fields';
import { Actions, Download } from '../../parts/actions';
import { CapEditor } from '../../parts/cap-editor';
import { Empty, Hint, Loaded, Page, Panel, Problem } from '../../parts/layout';
import { usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { WaitingNote } from '../../parts/waiting-note';
import { BatchUpload, Faults } from './batch-upload';

type Batch = Schemas['Batch'];

const BATCH = '/admin/v1/batches/{id}';

function Cancel({ id }: { id: string }): ReactNode {
  return (
    <FormDialog
      label="Cancel"
      title="Cancel this batch?"
      submit="Cancel the batch"
      grave
      read={() => client.GET(BATCH, byId(id))}
      send={(writer) => writer.POST(`${BATCH}/cancel`, byId(id))}
      done="The batch is cancelled."
    >
      {({ lane, lane_counts: { away } }) => (
        <Text size="sm">
          Lines that have run, or are running, are charged and kept.{' '}
          {lane === 'economy' && `So are those at the upstream, which cannot be called back: now ${count(away)}. `}
          No other line will run.
        </Text>
      )}
    </FormDialog>
  );
}

function Retry({ batch: { id, overall, max_cost_usd: cap } }: { batch: Batch }): ReactNode {
  const lines = counted(overall.failed + overall.not_run, 'line');
  return (
    <FormDialog
      label={overall.failed > 0 ? 'Retry failed lines' : 'Run the rest'}
      title={`Run ${lines} again?`}
      submit={`Run ${lines}`}
      initial={() => ({ max_cost_usd: cap ?? '' })}
      send={(writer, values) =>
        writer.POST(`${BATCH}/retry`, { ...byId(id), body: { max_cost_usd: values.max_cost_usd || undefined } })
      }
      done={`The batch is trying ${lines} again.`}
    >
      {overall.failed > 0 && (
        <Text size="sm">
          The same requests are sent again. If the prompt, the model or the longest answer made them fail, they will
          probably fail again, and be paid for. The results give each reason.
        </Text>
      )}
      <AmountField
        name="max_cost_usd"
        label="Spend at most"
        description={`For all tries together. ${usd(overall.cost_usd)} is spent so far.`}
        required={cap !== null}
        check={(text) => (Number(text) > Number(overall.cost_usd) ? undefined : 'This leaves nothing for another try.')}
      />
    </FormDialog>
  );
}

function Controls({ batch }: { batch: Batch }): ReactNode {
  const { id, status, paused, overall } = batch;
  const isOpen = status === 'validating' || status === 'in_progress';
  const hasEnded = ['completed', 'expired', 'cancelled', 'failed'].includes(status);
  const hasResults = overall.completed + overall.failed + overall.not_run > 0;
  return (
    <Actions>
      {hasResults && batch.is_spreadsheet && (
        <Download
          path={`/admin/v1/batches/${id}/sheet`}
          note="The sheet is being made, and will download by itself. A large one can take a minute."
        >
          Download the sheet
        </Download>
      )}
      {hasResults && (
        <Download path={`/admin/v1/batches/${id}/results?overall=true`}>
          {batch.is_spreadsheet ? 'JSONL' : 'Results'}
        </Download>
      )}
      {isOpen && (
        <>
          <Action
            label={paused ? 'Resume' : 'Pause'}
            send={(writer) => writer.POST(`${BATCH}/${paused ? 'resume' : 'pause'}`, byId(id))}
            done={paused ? 'The batch goes on.' : 'The batch is paused.'}
          />
          <CapEditor kind="batch" id={id} />
          <Cancel id={id} />
        </>
      )}
      {hasEnded && overall.failed + overall.not_run > 0 && <Retry batch={batch} />}
    </Actions>
  );
}

function describeLanes({
  lane_counts: { gathering, away, economy, direct },
  overall: { saved_usd: savedUsd, tries },
}: Batch): string {
  const parts = [
    gathering > 0 && `${count(gathering)} about to be sent`,
    away > 0 && `${count(away)} at the upstream`,
    `${count(economy)} answered at the lower price`,
    direct > 0 && `${count(direct)} answered directly`,
    `${usd(savedUsd)} saved${tries > 1 ? ' in all' : ''}`,
  ];
  return `Economy lane${tries > 1 ? ', in this try' : ''}: ${parts.filter(Boolean).join(' · ')}`;
}

/** `batch` is the latest try. The figures are of all tries together. */
export function BatchCard({ batch }: { batch: Batch }): ReactNode {
  const { total, completed, failed, not_run: notRun, tries, reused, cost_usd: cost } = batch.overall;
  const { estimated_finish_at: finishAt, waiting_for_budget: budgetWait, max_cost_usd: cap } = batch;
  const status = batch.status === 'completed' && completed === 0 && failed > 0 ? 'failed' : batch.status;
  const summary = [
    `${count(completed)} of ${counted(total, 'line')} done`,
    reused > 0 && `${count(reused)} reused at no cost`,
    failed > 0 && `${count(failed)} failed`,
    notRun > 0 && `${count(notRun)} not run`,
    `${usd(cost)}${cap === null ? '' : ` of at most ${usd(cap)}`}`,
    finishAt !== null &&
      completed + failed < total &&
      `about ${duration(Math.max(finishAt - Date.now() / 1000, 1))} left`,
    batch.finish_by !== null && `due by ${dateTime(batch.finish_by)}`,
  ];
  return (
    <Panel label={batch.filename ?? batch.id}>
      <Group justify="space-between" gap="xs">
        <Stack gap={2}>
          <Group gap="xs">
            <Anchor component={Link} to={`/jobs?batch_id=${batch.id}`} size="sm" fw={600} className="prose">
              {batch.filename || shortId(batch.id)}
            </Anchor>
            <Status value={batch.paused ? 'paused' : budgetWait ? 'waiting_for_budget' : status} />
          </Group>
          <Hint>
            {[batch.user, batch.model, tries > 1 && `try ${tries}`, dateTime(batch.created_at)]
              .filter(Boolean)
              .join(' · ')}
          </Hint>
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
      {batch.at_risk && <Problem>{withTimes(batch.at_risk.message)}</Problem>}
      <WaitingNote waiting={batch.waiting} />
      {batch.errors && <Faults faults={batch.errors.data} />}
    </Panel>
  );
}

export function Batches(): ReactNode {
  const paging = usePaging({ limit: 10 });
  const query = api.useQuery(
    'get',
    '/admin/v1/batches',
    { params: { query: { ...paging.query, latest: 'true' } } },
    LIVE,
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
          </>
        )}
      </Loaded>
      {paging.buttons(query.data)}
    </Page>
  );
}
