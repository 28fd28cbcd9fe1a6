import { Checkbox, NativeSelect, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Schemas } from '../../api';
import { counted } from '../../format';
import { FilterBar } from '../../parts/filters';
import { Hint } from '../../parts/layout';
import { HeaderLine } from './header-line';
import type { ReadySheet } from './sheet-prompt';

type Choice = ReadySheet['choice'];

const ENCODINGS = [
  { value: '', label: 'UTF-8 or UTF-16' },
  { value: 'windows-1252', label: 'Western European' },
  { value: 'windows-1250', label: 'Central European' },
  { value: 'windows-1251', label: 'Cyrillic' },
  { value: 'shift_jis', label: 'Japanese' },
  { value: 'gb18030', label: 'Chinese' },
];

export function SheetChoices({
  name,
  preview,
  choice,
  onChange,
}: {
  name: string;
  preview: Schemas['SheetPreview'] | undefined;
  choice: Choice;
  onChange: (choice: Choice) => void;
}): ReactNode {
  // They stay on offer while another is read, or cannot be.
  const [sheets, setSheets] = useState<string[]>([]);
  if (preview && preview.sheets.length !== sheets.length) setSheets(preview.sheets);
  return (
    <FilterBar>
      {sheets.length > 1 && (
        <NativeSelect
          size="xs"
          label="Sheet"
          data={sheets}
          value={choice.sheet ?? preview?.sheet ?? ''}
          onChange={(event) => onChange({ sheet: event.currentTarget.value })}
        />
      )}
      <HeaderLine
        value={choice.header_line ?? preview?.header_line ?? 1}
        onChange={(line) => onChange({ ...choice, header_line: line })}
      />
      {sheets.length === 0 && !/\.xls[xm]$/i.test(name) && (
        <NativeSelect
          size="xs"
          label="Encoding"
          data={ENCODINGS}
          value={choice.encoding ?? ''}
          onChange={(event) => onChange({ ...choice, encoding: event.currentTarget.value || undefined })}
        />
      )}
    </FilterBar>
  );
}

export function Doubts({
  preview,
  choice,
  onChange,
}: {
  preview: Schemas['SheetPreview'] | undefined;
  choice: Choice;
  onChange: (choice: Choice) => void;
}): ReactNode {
  // They stay, and so keep the focus, while the sheet is read again.
  const [shown, setShown] = useState(preview);
  if (preview && preview !== shown) setShown(preview);
  const { leave_out: kinds = [] } = choice;
  return (
    <>
      {shown?.doubts.map(({ kind, count, message }) => (
        <Checkbox
          key={kind}
          label={`${message} Leave ${count === 1 ? 'it' : 'them'} out.`}
          checked={kinds.includes(kind)}
          onChange={({ currentTarget: { checked } }) =>
            onChange({ ...choice, leave_out: checked ? [...kinds, kind] : kinds.filter((other) => other !== kind) })
          }
        />
      ))}
      {shown && shown.guarded_cells > 0 && (
        <Hint>
          {counted(shown.guarded_cells, 'cell')} of yours could run as a formula, and will come back with a ' in front.
        </Hint>
      )}
    </>
  );
}

/** A column of file names, whose files are sent with the prompt. */
export function Attachments({
  preview,
  documentCount,
  value,
  onChange,
}: {
  preview: Schemas['SheetPreview'];
  documentCount: number;
  value: string | undefined;
  onChange: (column: string) => void;
}): ReactNode {
  const [likely] = preview.file_columns;
  if (documentCount > 0)
    return (
      <FilterBar>
        <NativeSelect
          size="xs"
          label="The documents' names are in"
          data={[
            { value: '', label: 'No column: do not send them' },
            ...preview.columns.map((name) => ({ value: name, label: name })),
          ]}
          value={value ?? ''}
          onChange={(event) => onChange(event.currentTarget.value)}
        />
      </FilterBar>
    );
  return likely === undefined ? null : (
    <Text size="sm" c="var(--warn)" role="status" className="prose">
      The column “{likely}” seems to name files. The model gets the files only if you add them too: choose them above,
      or drop them here.
    </Text>
  );
}
