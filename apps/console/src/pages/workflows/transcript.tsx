import { Anchor, Code, Group, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { client, type Schemas } from '../../api';
import { Facts, Hint, Loaded } from '../../parts/layout';
import { usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { RUN, useLook } from './looks';
import { membersOf, Result, Value } from './values';

type Entry = Schemas['TranscriptEntry'];

export const TRANSCRIPT = 'transcript';
const MAX_ARGS_LENGTH = 5000;

function statusOf({ kind, status, error, value }: Entry): string {
  if (error?.code === 'not_approved') return 'refused';
  if (kind !== 'approval' || status !== 'succeeded') return status;
  return membersOf(value).approved === true ? 'approved' : 'refused';
}

function Part({ entry }: { entry: Entry }): ReactNode {
  const { kind, turn, status, tool, args, job_id: jobId, answered_by: answeredBy, error, value } = entry;
  const { text, comment } = membersOf(value);
  // The approval above it says who refused, and why.
  const fault = error?.code === 'not_approved' ? null : error;
  return (
    <Stack component="li" gap={6} className={kind === 'model' ? undefined : 'message'} ml={kind === 'model' ? 0 : 'md'}>
      <Group gap="xs">
        <Text size="sm" fw={600} className="prose">
          {{ model: `Turn ${turn}`, approval: `Approval of ${tool ?? 'a tool'}`, tool: `Tool ${tool ?? ''}` }[kind]}
        </Text>
        {(kind === 'approval' || status !== 'succeeded') && <Status value={statusOf(entry)} />}
        {jobId && (
          <Anchor component={Link} to={`/jobs?job=${jobId}`} size="sm" aria-label={`Its job, in turn ${turn}`}>
            Its job
          </Anchor>
        )}
      </Group>
      {kind === 'model' && Boolean(text) && <Value value={text} />}
      {(kind !== 'model' || error) && (
        <Facts
          facts={{
            Arguments: args && (
              <Code className="prose">
                {args.length > MAX_ARGS_LENGTH ? `${args.slice(0, MAX_ARGS_LENGTH)}…` : args}
              </Code>
            ),
            'Answered by': answeredBy,
            Comment: kind === 'approval' && typeof comment === 'string' && comment,
            Result: kind === 'tool' && status === 'succeeded' && <Result value={value} />,
            Error: fault && (
              <Text span size="sm" c="var(--bad)">
                {fault.message}
              </Text>
            ),
          }}
        />
      )}
    </Stack>
  );
}

/** An agent's turns, approvals and tool calls. */
export function Transcript({ id, name, index }: { id: string; name: string; index: number }): ReactNode {
  const paging = usePaging({ list: TRANSCRIPT });
  const params = { path: { id, name }, query: { ...paging.query, index } };
  const query = useLook(() => client.GET(`${RUN}/steps/{name}/transcript`, { params }), [params]);
  return (
    <>
      <Title order={3} fz="sm" mt="xs">
        What it has done
      </Title>
      <Loaded query={query}>
        {({ data }) =>
          data.length === 0 ? (
            <Hint>It has taken no turn.</Hint>
          ) : (
            <Stack component="ol" aria-label="Transcript" gap="xs" m={0} p={0} maw={860}>
              {data.map((entry) => (
                <Part key={entry.id} entry={entry} />
              ))}
            </Stack>
          )
        }
      </Loaded>
      {paging.buttons(query.data)}
    </>
  );
}
