import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  codeOf,
  fault,
  type FileView,
  MAX_FILE_BYTES,
  MAX_FILE_LIFE_SECONDS,
  messageOf,
  toLabel,
  uploadFieldsSchema,
  validate,
} from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { type Description, type Draft, Files } from '@sluice/files';
import { UploadRedaction } from '@sluice/prompts';
import type { FastifyRequest } from 'fastify';
import { isCompressed } from './decompression.js';
import { UploadRoom } from './upload-room.js';

const FORM_OVERHEAD_BYTES = 2 ** 16;
const LIMITS = { fileSize: MAX_FILE_BYTES, files: 1, fields: 10, fieldSize: 1000, parts: 11 };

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
    private readonly redaction: UploadRedaction,
    private readonly room: UploadRoom,
  ) {}

  receive(http: FastifyRequest): Promise<FileView> {
    return this.room.during(http, (hold) =>
      this.store(
        http,
        (bytes) => this.redaction.filter(bytes, hold),
        (fields) => {
          const [anchor, seconds] = ['anchor', 'seconds'].map((name) => fields.get(`expires_after[${name}]`));
          const expiry = (anchor ?? seconds) === undefined ? undefined : { anchor, seconds };
          const { purpose, expires_after: after } = validate(uploadFieldsSchema, {
            purpose: fields.get('purpose'),
            expires_after: expiry,
          });
          return { purpose, lifeSeconds: after?.seconds ?? MAX_FILE_LIFE_SECONDS };
        },
      ),
    );
  }

  receiveSheet(http: FastifyRequest): Promise<FileView> {
    return this.room.during(http, () =>
      this.store(
        http,
        (bytes) => bytes,
        () => ({ purpose: 'user_data', lifeSeconds: MAX_FILE_LIFE_SECONDS }),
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

  /** Streams a form's file into storage. It is stored before it is judged, since the fields may come after it. */
  private async store(
    http: FastifyRequest,
    filter: (bytes: AsyncIterable<Buffer>) => AsyncIterable<Buffer>,
    describe: (fields: Map<string, unknown>) => Omit<Description, 'filename'>,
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
        draft = await files.draft(http.caller, filter(part.file));
      }
      if (!draft) throw badRequest('invalid_request', 'file: The form has no file.', 'file');
      await files.publish(draft, { ...describe(fields), filename });
      return await files.get(draft.id, http.reach);
    } catch (error) {
      if (draft) await files.discard(draft);
      throw explainFormError(error);
    }
  }
}
