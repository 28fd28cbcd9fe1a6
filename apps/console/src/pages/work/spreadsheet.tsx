import { Anchor, Button, Checkbox, FileInput, Group, NativeSelect, SimpleGrid, Text } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { useAddress } from '../../address';
import { answerOf, api, byId, LIVE, type Schemas, withFile } from '../../api';
import { counted } from '../../format';
import { useWrittenOnce } from '../../forms/writing';
import { Picker } from '../../inputs/picker';
import { SMALL } from '../../parts/actions';
import { FilterBar } from '../../parts/filters';
import { Hint, Loaded, Page, Panel } from '../../parts/layout';
import { usePayer, useReaders } from '../../parts/payer';
import { useSession } from '../../session';
import { BatchCard } from './batches';
import { HeaderLine, SHEET_ENDINGS } from './header-line';
import { type ReadySheet, SheetPrompt } from './sheet-prompt';
import { SheetRows } from './sheet-rows';

type Choice = ReadySheet['choice'];

const ENCODINGS = [
  { value: '', label: 'UTF-8 or UTF-16' },
  { value: 'windows-1252', label: 'Western European' },
  { value: 'windows-1250', label: 'Central European' },
  { value: 'windows-1251', label: 'Cyrillic' },
  { value: 'shift_jis', label: 'Japanese' },
  { value: 'gb18030', label: 'Chinese' },
];

function SheetChoices({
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

function Doubts({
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

function Started({ id, onAnother }: { id: string; onAnother: () => void }): ReactNode {
  const latestId = api.useQuery('get', '/admin/v1/batches/{id}', byId(id), LIVE).data?.overall.latest_id ?? id;
  const query = api.useQuery('get', '/admin/v1/batches/{id}', byId(latestId), LIVE);
  return (
    <>
      <Loaded query={query}>{(batch) => <BatchCard batch={batch} />}</Loaded>
      <Group justify="space-between">
        <Text size="sm">
          It runs on if you leave. You will find it under{' '}
          <Anchor component={Link} to="/batches" inherit underline="always">
            Batches
          </Anchor>
          .
        </Text>
        <Button {...SMALL} onClick={onAnother}>
          Run another
        </Button>
      </Group>
    </>
  );
}

function Steps({ onStarted }: { onStarted: (batchId: string) => void }): ReactNode {
  const payer = usePayer();
  const given = (useLocation().state as { file?: File } | null)?.file;
  const [chosen, setChosen] = useState(() => given && { file: given, at: Date.now() });
  const [payerId, setPayerId] = useState('');
  const [choice, setChoice] = useState<Choice>({});
  const isUploaded = (useSession().user !== null || payerId !== '') && chosen !== undefined;
  const upload = useWrittenOnce(
    ['upload', chosen?.at, payerId],
    async (writer) => {
      const keyId = await payer.keyOf(writer, payerId);
      const { id } = await answerOf(
        writer.POST('/admin/v1/keys/{id}/sheets', { ...byId(keyId), ...withFile(chosen?.file as File, {}) }),
      );
      return { path: { id: keyId, file: id } };
    },
    isUploaded,
  );
  const { data: params } = upload;
  const reading = useWrittenOnce(
    ['preview', params, choice],
    (writer) =>
      answerOf(
        writer.POST('/admin/v1/keys/{id}/sheets/{file}/preview', {
          params: params as ReadySheet['params'],
          body: choice,
        }),
      ),
    params !== undefined,
  );
  const { data: preview } = reading;
  const sheet =
    params && preview?.row_count
      ? {
          params,
          columns: preview.columns,
          choice: { ...choice, sheet: preview.sheet ?? undefined, header_line: preview.header_line },
        }
      : undefined;
  const [hasPrompt, setHasPrompt] = useState(false);
  if (sheet && !hasPrompt) setHasPrompt(true);
  const choose = (file: File | null): void => {
    if (!file) return;
    setChosen({ file, at: Date.now() });
    setChoice({});
  };
  const name = chosen?.file.name ?? '';
  const isReading = upload.isFetching || reading.isFetching;
  return (
    <>
      <Panel title="1. Choose a file">
        <SimpleGrid cols={{ base: 1, sm: 2 }} style={{ alignItems: 'end' }}>
          <FileInput
            label="A CSV or XLSX file"
            placeholder="Choose a file"
            leftSection={<IconUpload size={16} />}
            accept={SHEET_ENDINGS}
            value={chosen?.file ?? null}
            onChange={choose}
          />
          {payer.choice && <Picker {...payer.choice} onLeaving="drop" value={payerId} onChange={setPayerId} />}
        </SimpleGrid>
      </Panel>
      {isUploaded && (
        <Panel
          title="2. Check the columns"
          hint={
            preview
              ? `${name} has ${counted(preview.row_count, 'row')}.`
              : isReading
                ? `Reading ${name}. A large file can take a minute.`
                : undefined
          }
        >
          <SheetChoices key={chosen.at} {...{ name, preview, choice }} onChange={setChoice} />
          <Doubts key={`${chosen.at} ${choice.sheet ?? ''}`} {...{ preview, choice }} onChange={setChoice} />
          <Loaded query={upload}>
            {() => (
              <Loaded query={reading}>
                {({ columns, rows }) => <SheetRows label="First rows" columns={columns} rows={rows} />}
              </Loaded>
            )}
          </Loaded>
        </Panel>
      )}
      {hasPrompt && <SheetPrompt sheet={sheet} onStarted={onStarted} />}
    </>
  );
}

export function Spreadsheet(): ReactNode {
  const { filters, filter } = useAddress();
  return (
    <Page
      title="Run a spreadsheet"
      hint={`A model answers your prompt for each row, and you get the same file back with the answers. ${useReaders()}`}
    >
      {filters.batch ? (
        <Started id={filters.batch} onAnother={() => filter({ batch: undefined })} />
      ) : (
        <Steps onStarted={(batch) => filter({ batch })} />
      )}
    </Page>
  );
}
