import { Progress } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../api';
import { day } from '../format';
import { Tag, type Tone } from './tag';

type Budget = Schemas['Budget'];

const COLOURS: Record<Tone, string> = {
  bad: 'red.7',
  warn: 'orange.6',
  good: 'blue.7',
  busy: 'blue.7',
  quiet: 'gray.6',
};

export function shareSpent({ spent_usd: spent, limit_usd: limit }: Budget): number {
  return Number(limit) === 0 ? 1 : Number(spent) / Number(limit);
}

export function outlookOf({ status, period, runs_out_at: runsOutAt }: Budget): [Tone, string] {
  const outlooks: Record<Budget['status'], [Tone, string]> = {
    shut_off: ['quiet', 'Shut off'],
    used_up: ['bad', 'Used up'],
    runs_out: ['warn', period === 'day' ? 'Runs out today' : `Runs out ${day(runsOutAt ?? '')}`],
    running_low: ['warn', 'Running low'],
    on_track: ['good', 'On track'],
  };
  return outlooks[status];
}

/** `isStopped`: calls are being refused, whatever this budget has left. */
export function Outlook({ budget, isStopped }: { budget: Budget | undefined; isStopped: boolean }): ReactNode {
  const own = budget && outlookOf(budget);
  const isCause = budget?.status === 'used_up' || budget?.status === 'shut_off';
  const [tone, text] =
    isStopped && !isCause ? (['bad', 'Stopped'] as const) : (own ?? (['quiet', 'No limit'] as const));
  return <Tag tone={tone}>{text}</Tag>;
}

export function BudgetBar({ budget }: { budget: Budget }): ReactNode {
  const percent = Math.min(100, Math.round(100 * shareSpent(budget)));
  return (
    <Progress
      value={percent}
      color={COLOURS[outlookOf(budget)[0]]}
      size={6}
      miw={60}
      aria-label={`${percent}% spent`}
    />
  );
}
