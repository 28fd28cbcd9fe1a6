import type { Schemas } from '../../api';
import { Hint } from '../../parts/layout';
import type { Column } from '../../parts/table';

export const USER_AND_MODEL_COLUMNS: Column<Pick<Schemas['JobSummary'], 'user' | 'department' | 'model'>>[] = [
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
  { title: 'Model', minor: true, cell: (job) => job.model },
];
