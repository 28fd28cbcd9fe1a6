import { Anchor, Progress, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, byId, client, LIVE, type Schemas } from '../../api';
import { count, counted, dateTime, shortId, usd, withTimes } from '../../format';
import { Action, FormDialog } from '../../forms/changes';
import { Actions } from '../../parts/actions';
import { CapEditor } from '../../parts/cap-editor';
import { Facts, Hint, Loaded, Panel, Problem } from '../../parts/layout';
import { Status } from '../../parts/tag';
import { WaitingNote } from '../../parts/waiting-note';
import { useSession } from '../../session';
import { Disagreements } from './disagreements';
import { Findings } from './findings';
import { RouteActions } from './route-actions';
import { LeftOut } from './trial-form';

type Trial = Schemas['Trial'];

const TRIAL = '/admin/v1/trials/{id}';

export function TrialStatus({ trial: { status, waiting } }: { trial: Trial }): ReactNode {
  const lacksMoney = waiting?.reason === 'budget' || waiting?.reason === 'over_limit';
  return <Status value={lacksMoney ? 'waiting_for_budget' : status} />;
}

function Controls({ trial: { id, paused } }: { trial: Trial }): ReactNode {
  return (
    <Actions>
      <Action
        label={paused ? 'Resume' : 'Pause'}
        send={(writer) => writer.POST(`${TRIAL}/${paused ? 'resume' : 'pause'}`, byId(id))}
        done={paused ? 'The trial goes on.' : 'The trial is paused.'}
      />
      <CapEditor kind="trial" id={id} />
      <FormDialog
        label="Cancel"
        title="Cancel this trial?"
        submit="Cancel the trial"
        grave
        read={() => client.GET(TRIAL, byId(id))}
        send={(writer) => writer.POST(`${TRIAL}/cancel`, byId(id))}
        done="The trial is cancelled."
      >
        <Text size="sm">Calls that have run, or are running, are charged. The report is made from their answers.</Text>
      </FormDialog>
    </Actions>
  );
}

function Summary({ trial }: { trial: Trial }): ReactNode {
  const { id, route, status, max_cost_usd: cap } = trial;
  const mayControl = useSession().may('manager', 'member') && (status === 'running' || status === 'paused');
  return (
    <Panel title={`Trial ${shortId(id)}`} actions={mayControl && <Controls trial={trial} />}>
      <Facts
        facts={{
          Status: <TrialStatus trial={trial} />,
          Inputs: route ? (
            <>
              {counted(trial.rows, 'stored call')} of the route{' '}
              <Anchor component={Link} to={`/trials?route=${encodeURIComponent(route)}`} inherit underline="always">
                {route}
              </Anchor>
            </>
          ) : (
            `${counted(trial.rows, 'row')} of a file`
          ),
          Compares: trial.names.join(', '),
          Margin: `${count(Math.round(1000 * trial.margin) / 10)} points`,
          Cost: `${usd(trial.cost_usd)}${cap === null ? '' : ` of at most ${usd(cap)}`}`,
          Started: `${dateTime(trial.created_at)}, as ${trial.user}`,
        }}
      />
      {trial.finished_at === null && (
        <Progress size={8} color="blue.7" value={100 * trial.progress} aria-label="Done" />
      )}
      <WaitingNote waiting={trial.waiting} />
      {trial.error && <Problem>{withTimes(trial.error.message)}</Problem>}
      <LeftOut reasons={trial.left_out} />
    </Panel>
  );
}

export function TrialReport({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', TRIAL, byId(id), LIVE);
  const { may, user, role, managers_read_content: managersRead } = useSession();
  const mayRead = (trial: Trial): boolean =>
    may() || (may('manager', 'member') && (trial.user === user || (role === 'manager' && managersRead)));
  return (
    <Loaded query={query}>
      {(trial) => (
        <>
          <Summary trial={trial} />
          {trial.candidates.length > 0 && (
            <>
              <Findings trial={trial} />
              {trial.route !== null && (
                <RouteActions route={trial.route} model={trial.route_model} findings={trial.candidates.slice(1)} />
              )}
              {mayRead(trial) ? (
                <Disagreements trial={trial} />
              ) : (
                <Hint>Your role sees this trial's figures, but not its prompts and answers.</Hint>
              )}
            </>
          )}
        </>
      )}
    </Loaded>
  );
}
