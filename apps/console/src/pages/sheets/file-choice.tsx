import { Button, FileInput, Group, Text } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import { messageOf } from '../../api';
import { count, counted } from '../../format';
import { SMALL } from '../../parts/actions';
import { Hint, Problem } from '../../parts/layout';
import { type Chosen, DOCUMENT_ENDINGS, type useDocumentUploads } from './chosen-files';
import { SHEET_ENDINGS } from './header-line';
import { listed } from './notices';

function labelOf({ sheet, isList, documents }: Chosen): string {
  const parts = [!isList && sheet.name, documents.length > 0 && counted(documents.length, 'document')];
  return parts.filter(Boolean).join(' and ');
}

/** Files can also be dropped anywhere on the page, where the browser would otherwise open them in its place. */
export function FileChoice({
  chosen,
  onFiles,
}: {
  chosen: Chosen | undefined;
  onFiles: (files: File[]) => void;
}): ReactNode {
  useEffect(() => {
    const listening = new AbortController();
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'drop') onFiles([...event.dataTransfer.files]);
    };
    for (const type of ['dragover', 'drop'] as const) addEventListener(type, take, listening);
    return () => listening.abort();
  }, [onFiles]);
  return (
    <FileInput
      multiple
      label="A CSV or XLSX file, or PDFs, images and texts"
      placeholder="Choose files, or drop them on this page"
      leftSection={<IconUpload size={16} />}
      accept={`${SHEET_ENDINGS},${DOCUMENT_ENDINGS}`}
      value={chosen ? [chosen.sheet] : []}
      valueComponent={() => chosen && labelOf(chosen)}
      onChange={onFiles}
    />
  );
}

export function DocumentNotes({
  chosen: { documents, leftOut, replaced },
  uploads: { query, sentCount, goOn },
  onRemove,
}: {
  chosen: Chosen;
  uploads: ReturnType<typeof useDocumentUploads>;
  onRemove: () => void;
}): ReactNode {
  return (
    <>
      {leftOut.length > 0 && (
        <Hint>
          {counted(leftOut.length, 'file')} left out, such as {leftOut[0]}. Only PDFs, images and texts can be sent.
        </Hint>
      )}
      {replaced.length > 0 && (
        <Text size="sm" c="var(--warn)" role="status" className="prose">
          Of documents with the same name, only the last one chosen is sent: {listed(replaced)}. To send both, rename
          one and choose both again.
        </Text>
      )}
      {query.isFetching && (
        <Text size="sm" role="status">
          Sending the documents: {count(sentCount)} of {count(documents.length)}.
        </Text>
      )}
      {documents.length > 0 && (
        <div>
          <Button {...SMALL} onClick={onRemove}>
            Remove the documents
          </Button>
        </div>
      )}
      {query.error && (
        <Group gap="xs">
          <Problem>{messageOf(query.error)}</Problem>
          <Button {...SMALL} onClick={goOn}>
            Go on sending
          </Button>
        </Group>
      )}
    </>
  );
}
