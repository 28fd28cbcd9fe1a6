import { Anchor, Button, Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import { answerOf, api, byId, client, LIVE, type Schemas } from '../../api';
import { dateTime, shortId, usd } from '../../format';
import { Actions, Download, SMALL } from '../../parts/actions';
import { Facts, Hint, Loaded, Page, Panel, Problem } from '../../parts/layout';
import { WaitingNote } from '../../parts/waiting-note';
import { useSession } from '../../session.js';
import { RUN, useLook } from './looks';
import { RunGraph } from './run-graph';
import { STEP_VIEW, StepPanel } from './step-panel';
import { RunStatus, Troubles } from './troubles';
import { Value } from './values';
import { Action, FormDialog } from '../../forms/changes';
import { useAddress } from '../../address';
import { CapEditor } from '../../parts/cap-editor';

type Summary = Schemas['RunSummary'];

function Ends({ id }: { id: string }): ReactNode {
  const query = useLook(() => client.GET(`${RUN}/content`, byId(id)));
  return (
    <Loaded query={query}>
      {({ input, output }) => (
        <Facts facts={{ Input: <Value value={input} />, Output: output != null && <Value value={output} /> }} />
      )}
    </Loaded>
  );
}

function Controls({ run: { id, status } }: { run: Summary }): ReactNode {
  const isPaused = status === 'paused';
  return (
    <Actions>
      <Action
        label={isPaused ? 'Resume' : 'Pause'}
        send={(writer) => writer.POST(`${RUN}/${isPaused ? 'resume' : 'pause'}`, byId(id))}
        done={isPaused ? 'The run goes on.' : 'The run is paused.'}
      />
      <CapEditor kind="run" id={id} />
      <FormDialog
        label="Cancel"
        title="Cancel this run?"
        submit="Cancel the run"
        grave
        read={() => client.GET(RUN, byId(id))}
        send={(writer) => answerOf(writer.POST(`${RUN}/cancel`, byId(id)))}
        done={({ status: now }) =>
          now === 'succeeded' || now === 'failed' ? 'The run had already ended.' : 'The run is cancelled.'
        }
      >
        <Text size="sm">Calls that have been made are charged. No other step will run.</Text>
      </FormDialog>
    </Actions>
  );
}

function Details({ run }: { run: Summary }): ReactNode {
  const {
    filters: { step: wanted },
    show,
  } = useAddress();
  const [showsEnds, setShowsEnds] = useState(false);
  const seesContent = useSession().may('manager', 'member');
  const { id, steps, max_cost_usd: cap } = run;
  const name = wanted ?? Object.keys(steps).find((other) => steps[other]?.status === 'waiting_for_input');
  const step = name !== undefined && Object.hasOwn(steps, name) ? steps[name] : undefined;
  return (
    <>
      <Panel>
        <Group justify="space-between" gap="xs">
          <Group gap="xs">
            <RunStatus run={run} />
            <Text size="sm">{usd(run.cost_usd) + (cap === null ? '' : ` of at most ${usd(cap)}`)}</Text>
            <Anchor component={Link} to={`/jobs?batch_id=${id}`} size="sm">
              Its calls
            </Anchor>
          </Group>
          {seesContent && !run.finished_at && <Controls run={run} />}
        </Group>
        <Hint>
          {[id, run.user, dateTime(run.created_at), run.rerun_of && `a rerun of ${shortId(run.rerun_of)}`]
            .filter(Boolean)
            .join(' · ')}
        </Hint>
        <WaitingNote waiting={run.waiting} />
        {run.error && <Problem>{`${run.error.step ?? 'The run'} failed. ${run.error.message}`}</Problem>}
        <Troubles steps={steps} />
        <RunGraph steps={steps} chosen={name} onChoose={(other) => show({ ...STEP_VIEW, step: [other] })} />
        {!step && seesContent && <Hint>Choose a step to see what it gave. The audit log records this.</Hint>}
      </Panel>
      {step && name && <StepPanel run={run} name={name} step={step} />}
      {seesContent && (
        <Panel
          title="Input and output"
          actions={
            <>
              {run.status === 'succeeded' && !run.output_erased && (
                <>
                  <Download path={`/admin/v1/runs/${id}/sheet?format=xlsx`}>Download as a sheet</Download>
                  <Download path={`/admin/v1/runs/${id}/sheet?format=csv`}>CSV</Download>
                </>
              )}
              {!showsEnds && (
                <Button {...SMALL} onClick={() => setShowsEnds(true)}>
                  Show
                </Button>
              )}
            </>
          }
        >
          {showsEnds && <Ends key={run.status} id={id} />}
        </Panel>
      )}
    </>
  );
}

export function Run({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', RUN, byId(id), LIVE);
  return (
    <Page
      title={query.data?.workflow ?? 'Run'}
      actions={
        <Anchor component={Link} to="/runs" size="sm">
          All runs
        </Anchor>
      }
    >
      <Loaded query={query}>{(run) => <Details run={run} />}</Loaded>
    </Page>
  );
}
