import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useFormContext } from 'react-hook-form';
import { api, ApiFailure, client, LIVE, type Schemas } from '../../api';
import { count, numberIn, textOf, words } from '../../format';
import { FormDialog } from '../../forms/changes';
import { NumberField, SelectField } from '../../forms/fields';
import { faultAt } from '../../forms/form';
import { ChoiceLabel, PickField } from '../../forms/picker-fields';
import { DEPARTMENTS, KEYS, models, UPSTREAMS, USERS } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { Hint, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';

type Limit = Schemas['RateLimit'];
type Path = Pick<Limit, 'scope' | 'subject'>;

const LIMIT = '/admin/v1/rate-limits/{scope}/{subject}';
const SOURCES = { upstream: UPSTREAMS, model: models(), department: DEPARTMENTS, user: USERS, key: KEYS };
const AMOUNTS = {
  requests_per_minute: 'Requests a minute',
  tokens_per_minute: 'Tokens a minute',
  max_concurrent: 'Calls at once',
};

function describeLimit(limit: Schemas['RateLimit']): string {
  const parts = [
    limit.requests_per_minute && `${count(limit.requests_per_minute)} requests a minute`,
    limit.tokens_per_minute && `${count(limit.tokens_per_minute)} tokens a minute`,
    limit.max_concurrent && `${count(limit.max_concurrent)} at once`,
    limit.learned_requests_per_minute && `paced to ${count(limit.learned_requests_per_minute)} a minute after 429s`,
  ];
  return parts.filter(Boolean).join(', ') || 'No longer paced';
}

function Subject({ scope }: Pick<Path, 'scope'>): ReactNode {
  const { setValue } = useFormContext();
  return (
    <>
      <SelectField
        name="scope"
        label="For"
        data={Object.keys(SOURCES).map((value) => ({ value, label: words(value) }))}
        onInput={() => setValue('subject', '')}
      />
      <PickField key={scope} name="subject" label={words(scope)} source={SOURCES[scope]} required />
    </>
  );
}

function LimitEditor({ path }: { path?: Path }): ReactNode {
  return (
    <FormDialog
      label={path ? 'Edit' : 'Set a limit'}
      title={path ? `The rate limit of ${path.subject}` : 'Set a rate limit'}
      submit="Save"
      isNew={!path}
      read={path && (() => client.GET(LIMIT, { params: { path } }))}
      initial={(limit?: Limit) => ({
        scope: path?.scope ?? 'upstream',
        subject: path?.subject ?? '',
        requests_per_minute: textOf(limit?.requests_per_minute),
        tokens_per_minute: textOf(limit?.tokens_per_minute),
        max_concurrent: textOf(limit?.max_concurrent),
      })}
      send={async (writer, { scope, subject, ...amounts }, limit?: Limit) => {
        if (Object.values(amounts).every((text) => text === ''))
          throw faultAt('requests_per_minute', 'Fill in at least one of these three.');
        const body = {
          burst_requests: limit?.burst_requests,
          ...Object.fromEntries(Object.entries(amounts).map(([name, text]) => [name, numberIn(text)])),
        };
        await writer.PUT(LIMIT, { params: { path: { scope, subject } }, body }).catch((error: unknown) => {
          const isTaken = error instanceof ApiFailure && error.code === 'already_exists';
          throw isTaken ? faultAt('subject', 'It has a limit already, which was left as it is. Edit that one.') : error;
        });
      }}
      done="The rate limit is saved."
    >
      {(_, { scope }) => (
        <>
          {!path && <Subject scope={scope} />}
          {Object.entries(AMOUNTS).map(([name, label]) => (
            <NumberField key={name} name={name} label={label} />
          ))}
        </>
      )}
    </FormDialog>
  );
}

function LimitActions({ scope, subject }: Path): ReactNode {
  const path = { scope, subject };
  return (
    <Actions>
      <LimitEditor path={path} />
      <FormDialog
        label="Remove"
        title={`Remove the rate limit of ${subject}?`}
        grave
        read={() => client.GET(LIMIT, { params: { path } })}
        send={(writer) => writer.DELETE(LIMIT, { params: { path } })}
        done="The rate limit is removed."
      >
        {(limit) => <Text size="sm">It is now: {describeLimit(limit)}.</Text>}
      </FormDialog>
    </Actions>
  );
}

export function RateLimits(): ReactNode {
  const paging = usePaging({ limit: 50 });
  const query = api.useQuery('get', '/admin/v1/rate-limits', { params: { query: paging.query } }, LIVE);
  return (
    <Panel title="Rate limits" hint="Work over a limit waits, across all workers." actions={<LimitEditor />}>
      <PagedTable
        label="Rate limits"
        query={query}
        paging={paging}
        empty="No limits are set."
        columns={[
          {
            title: 'For',
            cell: ({ scope, subject }) => (
              <span className="prose">
                {scope === 'key' ? <ChoiceLabel source={KEYS} value={subject} /> : subject}
                <Hint>{scope}</Hint>
              </span>
            ),
          },
          { title: 'Limit', cell: describeLimit },
          {
            title: 'Now',
            minor: true,
            cell: (limit) => <Status value={limit.has_waiting_jobs ? 'jobs_waiting' : 'clear'} />,
          },
          {
            title: 'Actions',
            right: true,
            cell: ({ scope, subject }) => <LimitActions scope={scope} subject={subject} />,
          },
        ]}
      />
    </Panel>
  );
}
