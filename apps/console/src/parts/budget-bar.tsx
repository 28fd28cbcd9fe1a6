import { Progress } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../api';
import { day } from '../format';
import { useSession } from '../session';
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

/** Holds stop spending just short of the limit, so nearly all counts as all. */
export function outlookOf(budget: Budget): [Tone, string] {
  if (Number(budget.limit_usd) === 0) return ['quiet', 'Shut off'];
  if (shareSpent(budget) >= 0.98) return ['bad', 'Used up'];
  if (budget.runs_out_at)
    return ['warn', budget.period === 'day' ? 'Runs out today' : `Runs out ${day(budget.runs_out_at)}`];
  return shareSpent(budget) >= 0.8 && !budget.forecast_usd ? ['warn', 'Running low'] : ['good', 'On track'];
}

export function Outlook({ budget }: { budget: Budget | undefined }): ReactNode {
  const [tone, text] = budget ? outlookOf(budget) : (['quiet', 'No limit'] as const);
  // A member's own budget can have room while one above it refuses them.
  const isOfMember = useSession().role === 'member';
  return <Tag tone={tone}>{tone === 'good' && isOfMember ? 'Has room' : text}</Tag>;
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
