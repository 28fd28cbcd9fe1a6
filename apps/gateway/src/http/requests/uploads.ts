import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  codeOf,
  fault,
  type FileView,
  isDocumentPurpose,
  MAX_FILE_BYTES,
  MAX_FILE_LIFE_SECONDS,
  messageOf,
  toLabel,
} from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { type Description, DocumentUploads, type Draft, Files } from '@sluice/files';
import { UploadRedaction } from '@sluice/prompts';
import type { FastifyRequest } from 'fastify';
import { isFromAnthropicClient } from '../paths.js';
import { isCompressed } from './decompression.js';
import { describeUpload, type Fields } from './upload-fields.js';
import { UploadRoom } from './upload-room.js';

const FORM_OVERHEAD_BYTES = 2 ** 16;
const LIMITS = { fileSize: MAX_FILE_BYTES, files: 1, fields: 10, fieldSize: 1000, parts: 11 };
const PURPOSE_TOO_LATE =
  'purpose: This file has batch lines for a route that redacts. To keep it unchanged as a document, send purpose before the file.';

function tooLarge(): ApiError {
  const message = `A file may have at most ${MAX_FILE_BYTES / 2 ** 30} GB.`;
  return new ApiError(fault(413, 'file_too_large', message, 'file'), { connection: 'close' });
}

export function explainFormError(error: unknown, ifTooLarge = tooLarge): unknown {
  if (codeOf(error) === 'FST_REQ_FILE_TOO_LARGE') return ifTooLarge();
  // The form parser's own errors have no code, or one of Node's or Fastify's.
  const isFormError =
    !(error instanceof ApiError) && /^(|ERR_.*|FST_.*)$/.test(codeOf(error) ?? '') && !isDatabaseOutage(error);
  return isFormError ? badRequest('invalid_upload', `The form cannot be read: ${messageOf(error)}.`) : error;
}

export function assertForm(http: FastifyRequest): void {
  if (!http.isMultipart())
    throw badRequest('invalid_upload', 'Send multipart/form-data with the file in the field file.');
  if (isCompressed(http.headers['content-encoding']))
    throw badRequest(
      'unsupported_encoding',
      'Only JSON bodies may be compressed. Send the form without Content-Encoding.',
    );
}

/** Call it right before a form is read. The parser would wait for ever for a sender who has already left. */
export function assertSenderPresent(http: FastifyRequest): void {
  if (http.raw.destroyed) throw badRequest('invalid_upload', 'The connection closed before the form was read.');
}

@Injectable()
export class Uploads {
  constructor(
    private readonly files: Files,
    private readonly documents: DocumentUploads,
    private readonly redaction: UploadRedaction,
    private readonly room: UploadRoom,
  ) {}

  /** A batch file's lines are redacted on their way in. A document keeps its bytes, and is redacted when a request names it. */
  receive(http: FastifyRequest): Promise<FileView> {
    const { files, redaction } = this;
    const isAnthropics = isFromAnthropicClient(http);
    const lines = { areRedacted: false, areRewritten: false };
    return this.room.during(http, (hold) =>
      this.store(
        http,
        (bytes, fields) => {
          // The purpose may come after the file, which until then must be taken for a batch file.
          lines.areRedacted = fields.has('purpose') ? !isDocumentPurpose(fields.get('purpose')) : !isAnthropics;
          return lines.areRedacted ? redaction.filter(bytes, hold, () => (lines.areRewritten = true)) : bytes;
        },
        async (draft, filename, fields) => {
          const { reuse, ...description } = { ...describeUpload(fields, isAnthropics), filename };
          if (isDocumentPurpose(description.purpose)) {
            if (lines.areRewritten) throw badRequest('invalid_upload', PURPOSE_TOO_LATE, 'purpose');
            return this.documents.publish(draft, { ...description, reuse }, http.caller, http.reach);
          }
          if (lines.areRedacted) return this.publish(draft, description);
          const redacted = await files.draft(http.caller, redaction.filter(files.read(draft.id), hold));
          await files.discard(draft);
          return this.publish(redacted, description);
        },
      ),
    );
  }

  receiveSheet(http: FastifyRequest): Promise<FileView> {
    return this.room.during(http, () =>
      this.store(
        http,
        (bytes) => bytes,
        (draft, filename) =>
          this.publish(draft, { purpose: 'user_data', lifeSeconds: MAX_FILE_LIFE_SECONDS, filename }),
      ),
    );
  }

  /** For a file that is only read, and not kept. */
  async readSmall(http: FastifyRequest, maxBytes: number): Promise<{ name: string; bytes: Buffer }> {
    assertForm(http);
    assertSenderPresent(http);
    try {
      const part = await http.file({ limits: { ...LIMITS, fileSize: maxBytes } });
      if (!part) throw badRequest('invalid_request', 'file: The form has no file.', 'file');
      return { name: toLabel(part.filename) ?? 'The file', bytes: await this.room.during(http, () => part.toBuffer()) };
    } catch (error) {
      if (codeOf(error) !== 'FST_REQ_FILE_TOO_LARGE') throw explainFormError(error);
      throw new ApiError(fault(413, 'file_too_large', `This file may have at most ${maxBytes / 2 ** 20} MB.`, 'file'));
    }
  }

  private async publish(draft: Draft, description: Description): Promise<string> {
    await this.files.publish(draft, description);
    return draft.id;
  }

  /** Streams a form's file into storage. It is stored before it is judged, since the fields may come after it. */
  private async store(
    http: FastifyRequest,
    filter: (bytes: AsyncIterable<Buffer>, fields: Fields) => AsyncIterable<Buffer>,
    publish: (draft: Draft, filename: string, fields: Fields) => Promise<string>,
  ): Promise<FileView> {
    const { files } = this;
    assertForm(http);
    if (Number(http.headers['content-length']) > MAX_FILE_BYTES + FORM_OVERHEAD_BYTES) throw tooLarge();
    await files.assertRoomFor(http.caller);
    const fields = new Map<string, unknown>();
    let draft: Draft | undefined;
    let filename = '';
    assertSenderPresent(http);
    try {
      for await (const part of http.parts({ limits: LIMITS })) {
        if (part.type === 'field') {
          fields.set(part.fieldname, part.value);
          continue;
        }
        part.file.once('limit', () => part.file.destroy(tooLarge()));
        filename = toLabel(part.filename) ?? 'upload.jsonl';
        draft = await files.draft(http.caller, filter(part.file, fields));
      }
      if (!draft) throw badRequest('invalid_request', 'file: The form has no file.', 'file');
      return await files.get(await publish(draft, filename, fields), http.reach);
    } catch (error) {
      if (draft) await files.discard(draft);
      throw explainFormError(error);
    }
  }
}
