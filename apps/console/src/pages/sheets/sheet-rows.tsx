import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { Hint } from '../../parts/layout';
import { DataTable } from '../../parts/table';

/** The columns after `inputCount` are answers. */
export function SheetRows({
  label,
  columns,
  rows,
  inputCount = Infinity,
}: { label: string; inputCount?: number } & Schemas['SheetTrial']): ReactNode {
  return (
    <DataTable
      label={label}
      rows={rows}
      empty="There are no rows below the header."
      columns={[
        { title: 'Row', cell: ({ line }) => <Hint>{line}</Hint> },
        ...columns.map((title, index) => ({
          title: title || '(no name)',
          cell: ({ cells }: (typeof rows)[number]) => (
            <div className={`cell prose ${index >= inputCount ? 'answer' : ''}`}>{cells[index]}</div>
          ),
        })),
      ]}
    />
  );
}
