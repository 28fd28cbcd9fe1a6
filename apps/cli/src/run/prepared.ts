import { createHash } from 'node:crypto';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { type LineFault, MAX_FILE_BYTES, MAX_LISTED_FAULTS, UsageError } from '@sluice/contracts';
import type { Api } from './api.js';
import { SampleNote } from './bookmark.js';
import { describeFaults } from './faults.js';
import type { Input } from './input/source.js';

/** The requests, written out as a batch file. */
export interface Prepared {
  input: Input;
  sourcePath: string;
  /** Of the requests and the gateway. */
  fingerprint: string;
  isEmpty: boolean;
  sampleNote: SampleNote;
  /** Gives the file's id, which is a sample's file if there is one. */
  upload: () => Promise<string>;
  uploadAnew: () => Promise<string>;
}

export async function prepare(api: Api, input: Input, sourcePath: string): Promise<Prepared> {
  const scratch = mkdtempSync(join(tmpdir(), 'sluice-run-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  const [path, hash] = [join(scratch, 'requests.jsonl'), createHash('sha256').update(api.url)];
  let bytes = 0;
  async function* hashed(): AsyncGenerator<string> {
    for await (const text of input.requests()) {
      bytes += Buffer.byteLength(text);
      if (bytes > MAX_FILE_BYTES)
        throw new UsageError(`${sourcePath} makes a batch of more than ${MAX_FILE_BYTES / 2 ** 30} GB: split it.`);
      hash.update(text);
      yield text;
    }
  }
  await pipeline(hashed(), createWriteStream(path));
  const fingerprint = hash.digest('hex');
  const sampleNote = new SampleNote(sourcePath, fingerprint);
  const uploadAnew = (): Promise<string> => api.upload(path, basename(resolve(sourcePath)));
  const upload = async (): Promise<string> => {
    const sampledId = sampleNote.readFileId();
    if (sampledId !== undefined && (await api.hasFile(sampledId))) return sampledId;
    return uploadAnew();
  };
  return { input, sourcePath, fingerprint, isEmpty: bytes === 0, sampleNote, upload, uploadAnew };
}

/** The refusal of a file that has faults. */
export function faultsIn({ sourcePath, input }: Prepared, faults: LineFault[]): UsageError {
  const lines = describeFaults(sourcePath, faults, (message) => input.withNames?.(message) ?? message);
  const more = faults.length < MAX_LISTED_FAULTS ? '' : `These are the first ${MAX_LISTED_FAULTS} faults. `;
  return new UsageError([...lines, `${more}Nothing was run.`].join('\n'));
}
