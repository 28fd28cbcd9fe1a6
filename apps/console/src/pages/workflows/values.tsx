import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { counted } from '../../format';
import { Hint, Json } from '../../parts/layout';

const MAX_SHOWN_LENGTH = 20_000;
const MAX_SHOWN_MATCHES = 20;

const CUT_SHORT: Record<string, string> = {
  max_turns: 'it had reached its max_turns',
  cap: "the run's cap had room for only one more turn",
  length: 'its conversation had grown too long',
  silence: 'a turn gave neither a text nor a tool call',
};

export function membersOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

/** A model's answer is shown as its text. */
export function Value({ value }: { value: unknown }): ReactNode {
  const members = membersOf(value);
  const said = 'body' in members && members.text ? members.text : value;
  const text = typeof said === 'string' ? said : JSON.stringify(said ?? null, null, 2);
  if (typeof said !== 'string' && text.length <= MAX_SHOWN_LENGTH) return <Json value={said ?? null} />;
  return (
    <Text size="sm" className="prose">
      {text.slice(0, MAX_SHOWN_LENGTH)}
      {text.length > MAX_SHOWN_LENGTH && <Hint>It goes on. The API has all of it.</Hint>}
    </Text>
  );
}

/** What an http or a search step or tool has given. Any other value is shown as it is. */
export function Result({ value }: { value: unknown }): ReactNode {
  const answer = membersOf(value);
  if (typeof answer.status === 'number' && 'text' in answer && 'json' in answer)
    return (
      <Stack gap={4}>
        <Hint>The service answered {answer.status}.</Hint>
        {answer.text !== '' && <Value value={answer.json ?? answer.text} />}
      </Stack>
    );
  const matches = Array.isArray(value) ? value.map(membersOf) : [];
  if (
    matches.length === 0 ||
    !matches.every(
      ({ id, text, score }) => typeof id === 'string' && typeof text === 'string' && typeof score === 'number',
    )
  )
    return <Value value={value} />;
  return (
    <Stack gap="xs">
      {matches.slice(0, MAX_SHOWN_MATCHES).map(({ id, text, score }, place) => (
        <div key={place}>
          <Hint>{`${String(id)} · score ${Number(score).toFixed(2)}`}</Hint>
          <Value value={text} />
        </div>
      ))}
      {matches.length > MAX_SHOWN_MATCHES && <Hint>There are more. The API has all of them.</Hint>}
    </Stack>
  );
}

export function AgentAnswer({ value }: { value: unknown }): ReactNode {
  const { text, turns, ended_by: endedBy } = membersOf(value);
  if (typeof turns !== 'number') return <Hint>It gave no answer.</Hint>;
  return (
    <Stack gap={4}>
      <Hint>Its answer, after {counted(turns, 'turn')}</Hint>
      {typeof endedBy === 'string' && endedBy !== 'answer' && (
        <Text size="sm" c="var(--warn)">
          The agent was cut short, since {CUT_SHORT[endedBy] ?? endedBy}. It had to answer with no further tool call.
        </Text>
      )}
      <Value value={text} />
    </Stack>
  );
}
