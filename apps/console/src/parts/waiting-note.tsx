import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../api';
import { withTimes } from '../format';
import { Problem } from './layout';

type Waiting = Schemas['Waiting'];

/** The waits that last until somebody acts, or for a long time. */
const TROUBLES: Waiting['reason'][] = ['budget', 'over_limit', 'outage', 'no_worker', 'pool_paused'];

/** What an unfinished job or batch waits for. */
export function WaitingNote({ waiting }: { waiting: Waiting | null }): ReactNode {
  if (!waiting || waiting.reason === 'running') return null;
  const text = withTimes(waiting.message);
  return TROUBLES.includes(waiting.reason) ? <Problem>{text}</Problem> : <Text size="sm">{text}</Text>;
}
