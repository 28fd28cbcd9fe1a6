import { useRef, useState } from 'react';
import type { UseQueryResult } from '@tanstack/react-query';
import { answerOf, byId, messageOf, withFile } from '../../api';
import { count } from '../../format';
import { useWrittenOnce } from '../../forms/writing';
import { repeatedNames } from './notices';

export const FILE_COLUMN = 'file';
export const DOCUMENT_ENDINGS = '.pdf,.png,.jpg,.jpeg,.gif,.webp,.txt,.md,.json,.xml,.html,.htm,.eml,.log';
const MAX_DOCUMENTS = 1000;
const UPLOADS_AT_ONCE = 3;

/** The times tell one choice from another with the same names. */
export interface Chosen {
  sheet: File;
  sheetAtMs: number;
  /** The sheet is only a list of the documents, which was made here. */
  isList: boolean;
  documents: File[];
  documentsAtMs: number;
  leftOut: string[];
  /** The names under which a later document has taken the place of an earlier one. */
  replaced: string[];
}

function isDocument({ name }: File): boolean {
  return DOCUMENT_ENDINGS.split(',').some((ending) => name.toLowerCase().endsWith(ending));
}

function listOf(documents: File[]): File {
  const names = documents.map(({ name }) => name).sort(new Intl.Collator('en', { numeric: true }).compare);
  return new File(
    [[FILE_COLUMN, ...names.map((name) => `"${name.replaceAll('"', '""')}"`)].join('\n')],
    'documents.csv',
  );
}

/** A spreadsheet starts anew. Documents join a sheet that names files, and otherwise become the rows of a new one. */
export function withFiles(files: File[], before?: Chosen, namesFiles = false): Chosen {
  const [only] = files;
  // A lone text file is a sheet that was saved under that name, unless documents are expected.
  const isLoneSheet = only && files.length === 1 && !namesFiles && (!isDocument(only) || /\.txt$/i.test(only.name));
  const [sheet, second] = isLoneSheet ? files : files.filter(({ name }) => /\.(csv|tsv|xls[xm]?)$/i.test(name));
  if (second) throw new Error('Choose one spreadsheet at a time.');
  const others = files.filter((file) => file !== sheet);
  const kept = !sheet && namesFiles ? before : undefined;
  const all = [...(kept?.documents ?? []), ...others.filter(isDocument)];
  const byName = new Map(all.map((file) => [file.name, file]));
  const documents = [...byName.values()];
  if (documents.length > MAX_DOCUMENTS)
    throw new Error(`At most ${count(MAX_DOCUMENTS)} documents can be run here. “sluice run” takes more.`);
  if (!sheet && documents.length === 0)
    throw new Error('None of these is a spreadsheet, a PDF, an image or a text. For a folder, choose the files in it.');
  const leftOut = others.filter((file) => !isDocument(file)).map(({ name }) => name);
  const common = { documents, documentsAtMs: Date.now(), leftOut, replaced: repeatedNames(all) };
  if (kept && !kept.isList) return { ...kept, ...common };
  return { ...common, sheet: sheet ?? listOf(documents), sheetAtMs: Date.now(), isList: !sheet };
}

export function withoutDocuments(chosen: Chosen): Chosen | undefined {
  return chosen.isList ? undefined : { ...chosen, documents: [], documentsAtMs: Date.now(), leftOut: [], replaced: [] };
}

interface Uploads {
  /** The documents' ids, by their names. */
  query: UseQueryResult<Record<string, string>>;
  sentCount: number;
  /** After a failure. What has been sent is not sent again. */
  goOn: () => void;
}

export function useDocumentUploads(chosen: Chosen | undefined, keyId: string | undefined): Uploads {
  const { documents = [], documentsAtMs } = chosen ?? {};
  const [tries, setTries] = useState(0);
  const [sentCount, setSentCount] = useState(0);
  const sent = useRef(new WeakMap<File, { keyId: string | undefined; id: string }>());
  const query = useWrittenOnce(
    ['documents', documentsAtMs, keyId, tries],
    async (_, newWriter) => {
      const [ids, left] = [new Map<string, string>(), [...documents]];
      const upload = async (file: File): Promise<string> => {
        const known = sent.current.get(file);
        if (known && known.keyId === keyId) return known.id;
        const request = {
          ...byId(keyId ?? ''),
          ...withFile(file, { purpose: 'user_data' as const, reuse: 'true' as const }),
        };
        const { id } = await answerOf(newWriter().POST('/admin/v1/keys/{id}/files', request)).catch(
          (error: unknown) => {
            left.length = 0;
            throw new Error(`${file.name} could not be sent. ${messageOf(error)}`);
          },
        );
        sent.current.set(file, { keyId, id });
        return id;
      };
      const work = async (): Promise<void> => {
        for (let file = left.shift(); file; file = left.shift())
          setSentCount(ids.set(file.name, await upload(file)).size);
      };
      const works = Array.from({ length: UPLOADS_AT_ONCE }, work);
      // Those under way end first, so that another try does not send them again.
      await Promise.allSettled(works);
      await Promise.all(works);
      return Object.fromEntries(ids);
    },
    keyId !== undefined && documents.length > 0,
  );
  return { query, sentCount, goOn: () => setTries(tries + 1) };
}
