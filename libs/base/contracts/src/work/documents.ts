import { badRequest } from '../basics/errors.js';

export const DOCUMENT_PURPOSES = ['user_data', 'vision'] as const;

export const PDF_TYPE = 'application/pdf';
export const TEXT_TYPE = 'text/plain';

/** Each count is null if it could not be made. */
export interface PdfSize {
  pages: number | null;
  textBytes: number | null;
  needsPassword: boolean;
}

export function isDocumentPurpose(purpose: unknown): boolean {
  return DOCUMENT_PURPOSES.some((one) => one === purpose);
}

export const MAX_FILES_PER_REQUEST = 1000;
/** Of the files that a batch's lines name, counted each time. */
const MAX_BATCH_DOCUMENT_BYTES = 200 * 2 ** 30;

/** What a document is priced by. */
export interface DocumentSize extends Omit<PdfSize, 'needsPassword'> {
  mediaType: string;
  bytes: number;
}

export interface NamedFile extends DocumentSize {
  filename: string;
}

/** What is known of a request's documents without reading them. */
export interface RequestDocuments {
  /** The uploaded files that it names, by id. */
  files: ReadonlyMap<string, NamedFile>;
  /** What those add to it on its way to the upstream. */
  addedBytes: number;
  /** The PDFs that it carries itself, by their text. */
  inline?: ReadonlyMap<string, DocumentSize>;
}

/** Sluice's ids begin with a time. Azure's have the same length, but are UUIDs, whose thirteenth digit is 4. */
export function isOwnFileId(id: unknown): id is string {
  return typeof id === 'string' && /^file-0[\da-f]{11}[0-35-9a-f][\da-f]{19}$/.test(id);
}

/** Stands for a file that an expression will name, in an estimate. */
export const ANY_FILE_ID = `file-${'0'.repeat(32)}`;

export function assertBatchMayName(documentBytes: number): void {
  if (documentBytes <= MAX_BATCH_DOCUMENT_BYTES) return;
  const message = `The files that the batch's lines name pass ${MAX_BATCH_DOCUMENT_BYTES / 2 ** 30} GB here, each counted as often as it is named. Split the batch.`;
  throw badRequest('batch_too_large', message, 'file_id');
}
