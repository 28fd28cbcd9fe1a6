import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';

export const SHEET_ENDINGS = '.csv,.tsv,.txt,.xlsx,.xlsm';

/** Says which row was taken for a sheet's header, and lets another be chosen. */
export function HeaderLine({ value, onChange }: { value: number; onChange: (line: number) => void }): ReactNode {
  const first = Math.max(1, value - 20);
  return (
    <NativeSelect
      size="xs"
      label="Names are in row"
      data={Array.from({ length: value + 20 - first }, (_, at) => String(first + at))}
      value={value}
      onChange={(event) => onChange(Number(event.currentTarget.value))}
    />
  );
}
