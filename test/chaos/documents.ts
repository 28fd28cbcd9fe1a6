import { randomBytes } from 'node:crypto';
import { type Caller, chat } from '../support/client.js';
import { filePart, pdfOf, uploadDocument } from '../support/inputs/documents.js';
import { eventually } from '../support/eventually.js';

/** Above the size from which a request counts towards a worker's memory. */
const PDF = pdfOf(2, { padding: randomBytes(150_000) });

/** A request whose mark is only in a file, so its answer shows that the upstream got that file. The PDF is the same one each time. */
export async function requestWithDocuments(caller: Caller, mark: string) {
  const upload = (content: string | Buffer) => eventually(() => uploadDocument(caller, content), 60_000);
  const files = [await upload(mark), await upload(PDF)];
  return chat(
    files.map(({ id }) => filePart(id)),
    { max_tokens: 20 },
  );
}
