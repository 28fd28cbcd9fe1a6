import { Anchor, Button, Group, Stack, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { answerOf, api, byId, LIVE, messageOf, ONCE, type Schemas } from '../../api';
import { count, dateTime, duration, shortId, usd, withTimes, words } from '../../format';
import { Facts, Hint, Loaded, Money, Problem } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Status, Tag } from '../../parts/tag';
import { WaitingNote } from '../../parts/waiting-note';
import { useSession } from '../../session';
import { Conversation } from './conversation';
import { answeredBy, tokensOf } from './job-columns';
import { JobMedia } from './job-media.js';
import { Action } from '../../forms/changes';
import { useAddress } from '../../address';
import { AddressedDrawer } from '../../parts/drawer';

function laneOf({ lane, direct_reason: reason, saved_usd: savedUsd, cached }: Schemas['JobSummary']): string | null {
  if (lane === 'direct') return null;
  if (reason) return `Direct, instead of economy. ${reason.message}`;
  return cached || Number(savedUsd) === 0 ? 'Economy' : `Economy, which saved ${usd(savedUsd)}`;
}

export function JobLink({ id }: { id: string }): ReactNode {
  const { show } = useAddress();
  return (
    <Anchor
      component="button"
      size="sm"
      ff="monospace"
      className="figure"
      data-once
      onClick={() => show({ job: [id] }, { isStep: true })}
    >
      {shortId(id)}
    </Anchor>
  );
}

export function Replay({ id }: { id: string }): ReactNode {
  return (
    <Action
      label="Replay"
      send={(writer) => writer.POST('/admin/v1/dead-letters/{id}/replay', { ...byId(id), body: {} })}
      done={`The job ${shortId(id)} is queued again.`}
    />
  );
}

/** Fetched only on request, since each look goes into the audit log. */
function Content({ id }: { id: string }): ReactNode {
  const { refetch, data, error, isFetching } = api.useQuery('get', '/admin/v1/jobs/{id}/content', byId(id), {
    ...ONCE,
    enabled: false,
    gcTime: 0,
  });
  if (data)
    return (
      <>
        <Conversation content={data} />
        <JobMedia id={id} content={data} />
      </>
    );
  return (
    <Group gap="xs">
      <Button variant="default" size="compact-sm" data-once loading={isFetching} onClick={() => void refetch()}>
        Show the prompt and answer
      </Button>
      {error ? <Problem>{messageOf(error)}</Problem> : <Hint>The audit log records this.</Hint>}
    </Group>
  );
}

function Details({ job }: { job: Schemas['JobSummary'] }): ReactNode {
  const { id } = job;
  const seesContent = useSession().may('manager', 'member');
  const answer = answeredBy(job);
  return (
    <Stack>
      <Group gap="xs">
        <Status value={job.status} />
        {seesContent && !job.finished_at && (
          <Action
            label="Cancel"
            send={(writer) => answerOf(writer.POST('/admin/v1/jobs/{id}/cancel', byId(id)))}
            done={({ status }) => (status === 'cancelled' ? 'The job is cancelled.' : 'The job had already ended.')}
          />
        )}
        {seesContent && job.status === 'dead_lettered' && <Replay id={id} />}
      </Group>
      <WaitingNote waiting={job.waiting} />
      {job.error && <Problem>{withTimes(job.error.message)}</Problem>}
      <Facts
        facts={{
          Id: id,
          User: `${job.user}, in ${job.department}`,
          Key: job.key_name,
          'Asked for': answer?.model !== job.model && job.model,
          Model: answer && [answer.model, answer.provider].filter(Boolean).join(', at '),
          Tokens:
            answer && `${count(tokensOf(job, 'prompt_tokens'))} in, ${count(tokensOf(job, 'completion_tokens'))} out`,
          Template: job.template,
          Pool: job.priority,
          Lane: laneOf(job),
          Batch: job.batch_id,
          Run: job.run_id && (
            <Anchor component={Link} to={`/runs?run=${job.run_id}`} size="sm">
              {job.run_id}
            </Anchor>
          ),
          Trial: job.trial_id && (
            <Anchor component={Link} to={`/trials?trial=${job.trial_id}`} size="sm">
              {job.trial_id}
            </Anchor>
          ),
          Created: dateTime(job.created_at),
          Took: job.finished_at && duration((Date.parse(job.finished_at) - Date.parse(job.created_at)) / 1000),
          Cost: job.cached ? `Nothing: the cache saved ${usd(job.saved_usd)}` : <Money value={job.cost_usd} />,
          Erased: [job.prompt_erased && 'The prompt', job.result_erased && 'The answer'].filter(Boolean).join('\n'),
          Cap: job.max_cost_usd && usd(job.max_cost_usd),
          Deadline: job.finish_by && dateTime(job.finish_by),
          "Caller's id": job.client_request_id,
          'Trace id': job.trace_id ?? 'Not traced',
          Tags: Object.entries(job.tags)
            .map((pair) => pair.join(': '))
            .join('\n'),
        }}
      />
      <Title order={3} fz={16}>
        Attempts
      </Title>
      <DataTable
        label="Attempts"
        rows={job.attempts}
        empty="No call has been made."
        columns={[
          { title: 'No.', cell: (attempt) => attempt.number },
          {
            title: 'Model',
            cell: (attempt) => (
              <>
                {attempt.model} {attempt.kind !== 'primary' && <Tag tone="quiet">{words(attempt.kind)}</Tag>}
                <Hint>{attempt.error?.message ?? attempt.provider}</Hint>
                <Hint>{attempt.generation_id}</Hint>
              </>
            ),
          },
          {
            title: 'Tokens',
            right: true,
            minor: true,
            cell: (attempt) => count((attempt.prompt_tokens ?? 0) + (attempt.completion_tokens ?? 0)),
          },
          {
            title: 'Time',
            right: true,
            minor: true,
            cell: ({ duration_ms: ms }) => (ms === null ? 'Running' : duration(ms / 1000)),
          },
          {
            title: 'Cost',
            right: true,
            cell: (attempt) => (
              <>
                {attempt.unconfirmed && <Tag tone="warn">Unconfirmed</Tag>} <Money value={attempt.cost_usd} />
              </>
            ),
          },
        ]}
      />
      {seesContent && <Content key={id} id={id} />}
    </Stack>
  );
}

export function Job({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/jobs/{id}', byId(id), LIVE);
  return <Loaded query={query}>{(job) => <Details job={job} />}</Loaded>;
}

export function JobDrawer(): ReactNode {
  return (
    <AddressedDrawer name="job" title="Job">
      {(id) => <Job id={id} />}
    </AddressedDrawer>
  );
}
