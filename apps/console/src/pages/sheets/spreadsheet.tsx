import { Anchor, Button, Group, SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { useAddress } from '../../address';
import { answerOf, api, byId, LIVE, messageOf, withFile } from '../../api';
import { counted } from '../../format';
import { useWrittenOnce } from '../../forms/writing';
import { Picker } from '../../inputs/picker';
import { SMALL } from '../../parts/actions';
import { Loaded, Page, Panel, Problem } from '../../parts/layout';
import { usePayer, useReaders } from '../../parts/payer';
import { useSession } from '../../session';
import { TrialReport } from '../trials/report';
import { BatchCard } from '../work/batches';
import { FILE_COLUMN, useDocumentUploads, withFiles, withoutDocuments } from './chosen-files';
import { DocumentNotes, FileChoice } from './file-choice';
import { listed } from './notices';
import { Attachments, Doubts, SheetChoices } from './sheet-choices';
import { type ReadySheet, SheetPrompt } from './sheet-prompt';
import { SheetRows } from './sheet-rows';

function Started({ id, onAnother }: { id: string; onAnother: () => void }): ReactNode {
  const latestId = api.useQuery('get', '/admin/v1/batches/{id}', byId(id), LIVE).data?.overall.latest_id ?? id;
  const query = api.useQuery('get', '/admin/v1/batches/{id}', byId(latestId), LIVE);
  const isRunning = ['validating', 'in_progress'].includes(query.data?.status ?? '');
  return (
    <>
      <Loaded query={query}>{(batch) => <BatchCard batch={batch} />}</Loaded>
      <Group justify="space-between">
        <Text size="sm">
          {isRunning && 'It runs on if you leave. '}You will find it under{' '}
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
  const [chosen, setChosen] = useState(() => given && withFiles([given]));
  const [refusal, setRefusal] = useState<string>();
  const [pickedColumn, setPickedColumn] = useState<string>();
  const [payerId, setPayerId] = useState('');
  const [choice, setChoice] = useState<ReadySheet['choice']>({});
  const isUploaded = (useSession().user !== null || payerId !== '') && chosen !== undefined;
  const upload = useWrittenOnce(
    ['upload', chosen?.sheetAtMs, payerId],
    async (writer) => {
      const keyId = await payer.keyOf(writer, payerId);
      const { id } = await answerOf(
        writer.POST('/admin/v1/keys/{id}/sheets', { ...byId(keyId), ...withFile(chosen?.sheet as File, {}) }),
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
  const uploads = useDocumentUploads(chosen, params?.path.id);
  const documentCount = chosen?.documents.length ?? 0;
  const column = chosen?.isList
    ? FILE_COLUMN
    : [pickedColumn, ...(preview?.file_columns ?? [])].find(
        (one) => one === '' || preview?.columns.includes(one ?? ''),
      );
  const attached = documentCount > 0 && column ? { attach: [column], files: uploads.query.data } : undefined;
  const sheet =
    params && preview?.row_count
      ? {
          params,
          columns: preview.columns,
          choice: { ...choice, sheet: preview.sheet ?? undefined, header_line: preview.header_line },
          attached,
        }
      : undefined;
  const [hasPrompt, setHasPrompt] = useState(false);
  if (sheet && !hasPrompt) setHasPrompt(true);
  const choose = (files: File[]): void => {
    if (files.length === 0) return;
    try {
      const next = withFiles(files, chosen, Boolean(column));
      setChosen(next);
      setRefusal(undefined);
      if (next.sheet === chosen?.sheet) return;
      setChoice(next.isList ? { header_line: 1 } : {});
      setPickedColumn(undefined);
    } catch (error) {
      setRefusal(messageOf(error));
    }
  };
  const name = chosen?.sheet.name ?? '';
  const isReading = upload.isFetching || reading.isFetching;
  return (
    <>
      <Panel title="1. Choose a file">
        <SimpleGrid cols={{ base: 1, sm: 2 }} style={{ alignItems: 'end' }}>
          <FileChoice chosen={chosen} onFiles={choose} />
          {payer.choice && <Picker {...payer.choice} onLeaving="drop" value={payerId} onChange={setPayerId} />}
        </SimpleGrid>
        {refusal && <Problem>{refusal}</Problem>}
        {chosen && <DocumentNotes {...{ chosen, uploads }} onRemove={() => setChosen(withoutDocuments(chosen))} />}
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
          {!chosen.isList && (
            <SheetChoices key={chosen.sheetAtMs} {...{ name, preview, choice }} onChange={setChoice} />
          )}
          {!chosen.isList && preview && (
            <Attachments {...{ preview, documentCount }} value={column} onChange={setPickedColumn} />
          )}
          {preview && documentCount > 0 && !column && (
            <Text size="sm" c="var(--warn)" role="status" className="prose">
              No column is chosen for their names, so these are not sent:{' '}
              {listed(chosen.documents.map((one) => one.name))}.
            </Text>
          )}
          <Doubts key={`${chosen.sheetAtMs} ${choice.sheet ?? ''}`} {...{ preview, choice }} onChange={setChoice} />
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
      hint={`A model answers your prompt for each row of a sheet, or for each document, and you get a sheet with the answers. ${useReaders()}`}
    >
      {filters.trial ? (
        <TrialReport id={filters.trial} />
      ) : filters.batch ? (
        <Started id={filters.batch} onAnother={() => filter({ batch: undefined })} />
      ) : (
        <Steps onStarted={(batch) => filter({ batch })} />
      )}
    </Page>
  );
}
