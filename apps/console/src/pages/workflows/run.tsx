import { Anchor, Button, Group, Stack, Text } from '@mantine/core';
import { type ReactNode, useId, useState } from 'react';
import { Link } from 'react-router';
import { useQuery } from '@tanstack/react-query';
import { answerOf, api, byId, client, LIVE, ONCE, type Schemas } from '../../api';
import { dateTime, shortId, usd } from '../../format';
import { Actions, SMALL } from '../../parts/actions';
import { Facts, Hint, Json, Loaded, Page, Panel, Problem } from '../../parts/layout';
import { Status } from '../../parts/tag';
import { WaitingNote } from '../../parts/waiting-note';
import { useSession } from '../../session.js';
import { InputForm } from './input-form';
import { RunGraph } from './run-graph';
import { Action, FormDialog, sayDone } from '../../forms/changes';
import { useAddress } from '../../address';
import { CapEditor } from '../../parts/cap-editor';

type Summary = Schemas['RunSummary'];

/** Each look goes into the audit log, so content is read again only when it has changed. */
const LOOK = { ...ONCE, gcTime: 0 };
const RUN = '/admin/v1/runs/{id}';
const MAX_SHOWN_LENGTH = 20_000;

function Value({ value }: { value: unknown }): ReactNode {
  const said =
    typeof value === 'object' && value !== null && 'body' in value && 'text' in value && value.text
      ? value.text
      : value;
  const text = typeof said === 'string' ? said : JSON.stringify(said ?? null, null, 2);
  if (typeof said !== 'string' && text.length <= MAX_SHOWN_LENGTH) return <Json value={said ?? null} />;
  return (
    <Text size="sm" className="prose">
      {text.slice(0, MAX_SHOWN_LENGTH)}
      {text.length > MAX_SHOWN_LENGTH && <Hint>It goes on. The API has all of it.</Hint>}
    </Text>
  );
}

function StepContent({ id, name, isOver }: { id: string; name: string; isOver: boolean }): ReactNode {
  const params = { path: { id, name } };
  // Its own key, so that a step that has moved on is never shown from memory.
  const query = useQuery({
    queryKey: ['step', useId()],
    queryFn: () => answerOf(client.GET(`${RUN}/steps/{name}`, { params })),
    ...LOOK,
  });
  return (
    <Loaded query={query}>
      {({ output, schema, waits }) => (
        <>
          {isOver && <Value value={output} />}
          {waits.slice(0, 10).map(({ index, round, message, expires_at: expiresAt }) => (
            <Stack key={`${index} ${round}`} gap="xs" className="message" maw={640}>
              <Text size="sm" className="prose">
                {message ?? 'This step needs your input.'}
                <Hint>Open until {dateTime(expiresAt)}</Hint>
              </Text>
              <InputForm
                schema={schema ?? {}}
                send={(writer, value) =>
                  writer.POST(`${RUN}/steps/{name}/input`, { params, body: { value, index, round } })
                }
                onStale={query.refetch}
                onDone={() => {
                  sayDone('The run has your answer.');
                  void query.refetch();
                }}
              />
            </Stack>
          ))}
          {waits.length > 10 && <Hint>More appear as these are answered.</Hint>}
        </>
      )}
    </Loaded>
  );
}

function Ends({ id }: { id: string }): ReactNode {
  const query = useQuery({
    queryKey: ['ends', useId()],
    queryFn: () => answerOf(client.GET(`${RUN}/content`, byId(id))),
    ...LOOK,
  });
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
  const isErased = run.input_erased || run.output_erased;
  return (
    <>
      <Panel>
        <Group justify="space-between" gap="xs">
          <Group gap="xs">
            <Status value={run.status} />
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
        <RunGraph steps={steps} chosen={name} onChoose={(other) => show({ step: [other] })} />
        {!step && seesContent && <Hint>Choose a step to see what it gave. The audit log records this.</Hint>}
      </Panel>
      {step && name && (
        <Panel title={name}>
          {step.error && <Problem>{step.error.message}</Problem>}
          {isErased && <Hint>Its content has been erased.</Hint>}
          {['pending', 'running', 'cancelled'].includes(step.status) && (
            <Hint>{step.status === 'cancelled' ? 'It did not finish.' : 'It has given nothing yet.'}</Hint>
          )}
          {seesContent && !isErased && (
            <StepContent
              key={`${name} ${step.status} ${run.status}`}
              id={id}
              name={name}
              isOver={step.status === 'succeeded' || step.status === 'skipped'}
            />
          )}
        </Panel>
      )}
      {seesContent && (
        <Panel
          title="Input and output"
          actions={
            !showsEnds && (
              <Button {...SMALL} onClick={() => setShowsEnds(true)}>
                Show
              </Button>
            )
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
