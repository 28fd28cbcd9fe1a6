import type { Schemas } from '../../api';
import { Hint } from '../../parts/layout';
import type { Column } from '../../parts/table';

type Job = Schemas['JobSummary'];

export function tokensOf({ attempts }: Job, kind: 'prompt_tokens' | 'completion_tokens'): number {
  return attempts.reduce((total, attempt) => total + (attempt.kind === 'shadow' ? 0 : (attempt[kind] ?? 0)), 0);
}

export function answeredBy({ attempts }: Job): Job['attempts'][number] | undefined {
  return attempts.findLast(({ kind, error }) => kind !== 'shadow' && !error);
}

export const USER_AND_MODEL_COLUMNS: Column<Job>[] = [
  {
    title: 'User',
    minor: true,
    cell: (job) => (
      <>
        {job.user}
        <Hint>{job.department}</Hint>
      </>
    ),
  },
  {
    title: 'Model',
    minor: true,
    cell: (job) => {
      const model = answeredBy(job)?.model ?? job.model;
      return (
        <>
          {model}
          {model !== job.model && <Hint>{job.model}</Hint>}
        </>
      );
    },
  },
];
