import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { count, counted } from '../../format';
import { Status, Tag } from '../../parts/tag';

type Summary = Schemas['RunSummary'];

/** A run succeeds even if its agents could not do their work, so its status alone would mislead. */
export function RunStatus({ run: { status, steps } }: { run: Summary }): ReactNode {
  const total = (name: 'cut_short' | 'failed_tools'): number =>
    Object.values(steps).reduce((sum, step) => sum + step[name], 0);
  const [cutShort, failedTools] = [total('cut_short'), total('failed_tools')];
  return (
    <Group gap={4}>
      <Status value={status} />
      {cutShort > 0 && <Tag tone="warn">{counted(cutShort, 'agent')} cut short</Tag>}
      {failedTools > 0 && <Tag tone="warn">{counted(failedTools, 'tool call')} failed</Tag>}
    </Group>
  );
}

function troublesOf({
  cut_short: cutShort,
  failed_tools: failedTools,
  items,
  error,
}: Schemas['StepSummary']): string[] {
  const agents =
    items && items.total >= cutShort
      ? `${count(cutShort)} of ${counted(items.total, 'agent')}`
      : counted(cutShort, 'agent');
  return [
    cutShort > 0 &&
      `${agents} ${cutShort === 1 ? 'was cut short, and had to answer without its' : 'were cut short, and had to answer without their'} tools. Check the answers. Each says why: usually the run's cap or max_turns was too low.`,
    failedTools > 0 &&
      `${counted(failedTools, 'tool call')} failed.${error ? ` The first error: ${error.message}` : ''}`,
  ].filter((sentence) => sentence !== false);
}

export function Troubles({ steps }: Pick<Summary, 'steps'>): ReactNode {
  return Object.entries(steps).flatMap(([name, step]) =>
    troublesOf(step).map((sentence, place) => (
      <Text key={`${name} ${place}`} size="sm" c="var(--warn)" className="prose">
        In {name}, {sentence}
      </Text>
    )),
  );
}
