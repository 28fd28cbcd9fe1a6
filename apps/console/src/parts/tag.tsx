import type { ReactNode } from 'react';
import { words } from '../format';

export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'quiet';

const TONES: Record<string, Tone> = {
  ...{ succeeded: 'good', completed: 'good', delivered: 'good', active: 'good', approved: 'good' },
  ...{ running: 'busy', in_progress: 'busy', validating: 'busy', finalizing: 'busy', pending: 'busy' },
  ...{ waiting_for_budget: 'warn', waiting_for_input: 'warn', paused: 'warn', expired: 'warn' },
  ...{ invited: 'busy', invitation_expired: 'warn', needs_sign_in: 'warn', user_disabled: 'bad' },
  ...{ refused: 'warn', failed: 'bad', dead_lettered: 'bad', disabled: 'bad' },
};

export function Tag({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  const style: Record<string, string> = { '--tone': `var(--${tone})` };
  return (
    <span className="tag" style={style}>
      {children}
    </span>
  );
}

export function Status({ value }: { value: string }): ReactNode {
  return <Tag tone={TONES[value] ?? 'quiet'}>{words(value)}</Tag>;
}
