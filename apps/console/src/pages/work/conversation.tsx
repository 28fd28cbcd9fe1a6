import { SegmentedControl, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../api';
import { words } from '../../format';
import { Empty, Hint, Json } from '../../parts/layout';

type Fields = Record<string, unknown>;

interface Turn {
  role: string;
  text: string;
}

const MAX_SHOWN_LENGTH = 20_000;

function objectIn(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value == null ? [] : [value];
}

/** The words in a message's content, in any of the formats. Media is only named, so nothing is fetched or shown. */
export function textIn(content: unknown): string {
  const texts = listOf(content).map((given) => {
    if (typeof given === 'string') return given;
    const part = objectIn(given);
    const call = objectIn(part.function ?? part);
    if (typeof call.name === 'string')
      return `→ ${call.name}(${typeof call.arguments === 'string' ? call.arguments : JSON.stringify(call.input ?? {})})`;
    const inner = part.text ?? part.content ?? part.output ?? part.refusal ?? part.thinking ?? part.summary;
    return inner === undefined
      ? `[${typeof part.type === 'string' ? words(part.type) : JSON.stringify(given)}]`
      : textIn(inner);
  });
  return texts.filter(Boolean).join('\n');
}

function turnsIn(items: unknown, usualRole: string): Turn[] {
  return listOf(items).map((item) => {
    const { role, type, content, tool_calls: calls } = objectIn(item);
    const ownRole = typeof type === 'string' && /call|reasoning/.test(type) ? type : usualRole;
    return typeof role === 'string'
      ? { role, text: textIn([...listOf(content), ...listOf(calls)]) }
      : { role: ownRole, text: textIn(item) };
  });
}

function turnsOf(request: Fields, result: Fields): Turn[] {
  const choices = listOf(result.choices).map((choice) => objectIn(choice).message);
  const turns = [
    { role: 'system', text: textIn(request.system ?? request.instructions) },
    ...turnsIn(request.messages ?? request.input ?? request.prompt ?? request.query, 'user'),
    ...turnsIn(choices.length > 0 ? choices : (result.output ?? (result.role ? result : result.text)), 'assistant'),
  ];
  return turns.filter(({ text }) => text !== '');
}

export function Said({ role, text, children }: Turn & { children?: ReactNode }): ReactNode {
  return (
    <div className="message">
      <Text size="xs" fw={600} c={role === 'assistant' ? 'var(--busy)' : 'dimmed'}>
        {words(role)}
      </Text>
      <Text size="sm" className="prose">
        {text}
      </Text>
      {children}
    </div>
  );
}

export function Conversation({ content }: { content: Schemas['JobContent'] }): ReactNode {
  const [view, setView] = useState('Conversation');
  const turns = turnsOf(objectIn(content.request), objectIn(content.result));
  return (
    <Stack gap="xs">
      <SegmentedControl size="xs" aria-label="View" data={['Conversation', 'JSON']} value={view} onChange={setView} />
      {view === 'JSON' && <Json value={content} />}
      {view !== 'JSON' && turns.length === 0 && <Empty>There is no text to show.</Empty>}
      {view !== 'JSON' &&
        turns.map(({ role, text }, index) => (
          <Said key={index} role={role} text={text.slice(0, MAX_SHOWN_LENGTH)}>
            {text.length > MAX_SHOWN_LENGTH && <Hint>It goes on. The JSON has all of it.</Hint>}
          </Said>
        ))}
    </Stack>
  );
}
