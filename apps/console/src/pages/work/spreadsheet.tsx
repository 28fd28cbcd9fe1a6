import { Anchor, Button, FileInput, Group, NativeSelect, SimpleGrid, Text } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { answerOf, api, byId, client, LIVE, withFile } from '../../api';
import { counted } from '../../format';
import { SMALL } from '../../parts/actions';
import { FilterBar } from '../../parts/filters';
import { Loaded, Page, Panel } from '../../parts/layout';
import { usePayer, useReaders } from '../../parts/payer';
import { useSession } from '../../session';
import { BatchCard } from './batches';
import { SheetPrompt } from './sheet-prompt';
import { SheetRows } from './sheet-rows';

interface Upload {
  keyId: string;
  fileId: string;
  name: string;
}

const ENCODINGS = [
  { value: '', label: 'UTF-8 or UTF-16' },
  { value: 'windows-1252', label: 'Western European' },
  { value: 'windows-1250', label: 'Central European' },
  { value: 'windows-1251', label: 'Cyrillic' },
  { value: 'shift_jis', label: 'Japanese' },
  { value: 'gb18030', label: 'Chinese' },
];

function Sheet({
  upload: { keyId, fileId, name },
  onStarted,
}: {
  upload: Upload;
  onStarted: (id: string) => void;
}): ReactNode {
  const [choice, setChoice] = useState<{ sheet?: string; header_line?: number; encoding?: string }>({});
  const params = { path: { id: keyId, file: fileId } };
  const query = api.useQuery(
    'post',
    '/admin/v1/keys/{id}/sheets/{file}/preview',
    { params, body: choice },
    { refetchInterval: false, staleTime: 'static' },
  );
  const [sheets, setSheets] = useState<string[]>([]);
  const { data: preview } = query;
  if (preview && preview.sheets.length !== sheets.length) setSheets(preview.sheets);
  const reading = query.isFetching ? `Reading ${name}. A large file can take a minute.` : undefined;
  const lines = Array.from({ length: 20 }, (_, index) => String(index + 1));
  return (
    <>
      <Panel
        title="2. Check the columns"
        hint={preview ? `${name} has ${counted(preview.row_count, 'row')}.` : reading}
      >
        <FilterBar>
          {sheets.length > 1 && (
            <NativeSelect
              size="xs"
              label="Sheet"
              data={sheets}
              value={choice.sheet ?? preview?.sheet ?? ''}
              onChange={(event) => setChoice({ sheet: event.currentTarget.value })}
            />
          )}
          <NativeSelect
            size="xs"
            label="Names are in row"
            data={lines}
            value={choice.header_line ?? preview?.header_line}
            onChange={(event) => setChoice({ ...choice, header_line: Number(event.currentTarget.value) })}
          />
          {sheets.length === 0 && !/\.xlsx$/i.test(name) && (
            <NativeSelect
              size="xs"
              label="Encoding"
              data={ENCODINGS}
              value={choice.encoding ?? ''}
              onChange={(event) => setChoice({ encoding: event.currentTarget.value || undefined })}
            />
          )}
        </FilterBar>
        <Loaded query={query}>
          {({ columns, rows }) => <SheetRows label="First rows" columns={columns} rows={rows} />}
        </Loaded>
      </Panel>
      {preview && preview.row_count > 0 && (
        <SheetPrompt
          key={JSON.stringify(choice)}
          params={params}
          columns={preview.columns}
          choice={{ ...choice, sheet: preview.sheet ?? undefined, header_line: choice.header_line }}
          onStarted={onStarted}
        />
      )}
    </>
  );
}

function Started({ id, onAnother }: { id: string; onAnother: () => void }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/batches/{id}', byId(id), LIVE);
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

export function Spreadsheet(): ReactNode {
  const payer = usePayer();
  const [file, setFile] = useState((useLocation().state as { file?: File } | null)?.file ?? null);
  const [batchId, setBatchId] = useState<string>();
  const canUpload = useSession().user !== null || payer.keyId !== undefined;
  const [chosenAt, setChosenAt] = useState(() => Date.now());
  const upload = useQuery({
    queryKey: ['upload', chosenAt, payer.chosen],
    enabled: file !== null && canUpload,
    refetchInterval: false,
    staleTime: 'static',
    async queryFn(): Promise<Upload> {
      const keyId = await payer.ensureKey();
      const { id, filename } = await answerOf(
        client.POST('/admin/v1/keys/{id}/sheets', { ...byId(keyId), ...withFile(file as File, {}) }),
      );
      return { keyId, fileId: id, name: filename };
    },
  });
  const choose = (next: File | null): void => {
    setFile(next);
    setChosenAt(Date.now());
    setBatchId(undefined);
  };
  return (
    <Page
      title="Run a spreadsheet"
      hint={`A model answers your prompt for each row, and you get the same file back with the answers. ${useReaders()}`}
    >
      {batchId ? (
        <Started id={batchId} onAnother={() => choose(null)} />
      ) : (
        <>
          <Panel title="1. Choose a file">
            <SimpleGrid cols={{ base: 1, sm: 2 }} style={{ alignItems: 'end' }}>
              <FileInput
                label="A CSV or XLSX file"
                placeholder="Choose a file"
                leftSection={<IconUpload size={16} />}
                accept=".csv,.tsv,.txt,.xlsx"
                value={file}
                onChange={choose}
              />
              {payer.field}
            </SimpleGrid>
          </Panel>
          {file && canUpload && (
            <Loaded query={upload}>{(done) => <Sheet key={done.fileId} upload={done} onStarted={setBatchId} />}</Loaded>
          )}
        </>
      )}
    </Page>
  );
}
