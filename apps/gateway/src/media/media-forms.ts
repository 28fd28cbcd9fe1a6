import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  ApiError,
  asArray,
  asObject,
  badRequest,
  fault,
  imageEditSchema,
  MAX_AUDIO_BYTES,
  MAX_EDITED_IMAGES,
  MEDIUM_MARK,
  tryParseJson,
  validate,
} from '@sluice/contracts';
import { Files } from '@sluice/files';
import { MediaInputs, type MediaOwner } from '@sluice/media';
import type { FastifyRequest } from 'fastify';
import type { SentCall } from '../calls/submissions.js';
import { type Hold, UploadRoom } from '../http/requests/upload-room.js';
import { assertForm, assertSenderPresent, explainFormError } from '../http/requests/uploads.js';
import { changed } from './media-answers.js';

const LIMITS = { fileSize: MAX_AUDIO_BYTES, fields: 100, fieldSize: 2 ** 18, parts: 200 };
const TYPED_FIELDS = /^(temperature|stream|duration|seed|generate_audio|n|output_compression|partial_images)$/;
const FORMATS: Record<string, string | undefined> = {
  mpeg: 'mp3',
  mpga: 'mp3',
  'x-wav': 'wav',
  wave: 'wav',
  'x-m4a': 'm4a',
  oga: 'ogg',
};

type FormEndpoint = '/v1/audio/transcriptions' | '/v1/videos' | '/v1/images/generations';

function tooLarge(): ApiError {
  const message = `A file in a form may have at most ${MAX_AUDIO_BYTES / 2 ** 20} MB.`;
  return new ApiError(fault(413, 'file_too_large', message, 'file'), { connection: 'close' });
}

function tooMany(mostFiles: number): ApiError {
  const message = `This form may have at most ${mostFiles === 1 ? 'one file' : `${mostFiles} files`}.`;
  return new ApiError(fault(400, 'invalid_upload', message, 'file'), { connection: 'close' });
}

/** A form spells a list as `name[]`, a member as `name[member]`, and everything as text. */
function addField(fields: Map<string, unknown>, given: string, text: unknown): void {
  const [, name = given, member] = /^(\w+)\[(\w*)\]$/.exec(given) ?? [];
  const value = TYPED_FIELDS.test(name) ? (tryParseJson(String(text)) ?? text) : text;
  if (member === undefined) fields.set(name, value);
  else
    fields.set(
      name,
      member === '' ? [...asArray(fields.get(name)), value] : { ...asObject(fields.get(name)), [member]: value },
    );
}

/** Reads the forms that OpenAI's clients send as the JSON that says the same. A file goes to storage as it comes. */
@Injectable()
export class MediaForms {
  constructor(
    private readonly inputs: MediaInputs,
    private readonly files: Files,
    private readonly room: UploadRoom,
  ) {}

  async read(http: FastifyRequest, endpoint: FormEndpoint, jobId: string): Promise<SentCall> {
    if (!http.isMultipart()) return { endpoint, body: http.body, bodyText: http.bodyText };
    assertForm(http);
    await this.files.assertRoomFor(http.caller);
    return this.room.during(http, (hold) => this.readForm(http, endpoint, jobId, hold));
  }

  /** OpenRouter has no edits, but makes an image from references, which is the same. */
  async readEdit(http: FastifyRequest, jobId: string): Promise<SentCall> {
    const sent = await this.read(http, '/v1/images/generations', jobId);
    try {
      const { images, input_references: given } = validate(
        imageEditSchema.partial({ model: true, prompt: true }),
        sent.body,
      );
      const references = images.map(({ image_url: url }) => ({ type: 'image_url', image_url: { url } }));
      return changed(sent, { input_references: [...references, ...(given ?? [])], images: undefined, mask: undefined });
    } catch (error) {
      await this.inputs.drop({ id: jobId, caller: http.caller, mediaIds: sent.mediaIds ?? [] });
      throw error;
    }
  }

  private async readForm(http: FastifyRequest, endpoint: FormEndpoint, jobId: string, hold: Hold): Promise<SentCall> {
    let fieldBytes = 0;
    const mostFiles = endpoint === '/v1/images/generations' ? MAX_EDITED_IMAGES : 1;
    const owner: MediaOwner = { id: jobId, caller: http.caller, mediaIds: [] };
    const fields = new Map<string, unknown>();
    const digest = createHash('sha256');
    async function* hashed(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const piece of bytes) {
        digest.update(piece);
        yield piece;
      }
    }

    assertSenderPresent(http);
    try {
      for await (const part of http.parts({ limits: LIMITS })) {
        if (part.type === 'field') {
          if (part.valueTruncated)
            throw badRequest('invalid_request', `A field of a form may have at most ${LIMITS.fieldSize / 1024} kB.`);
          hold((fieldBytes += String(part.value).length));
          addField(fields, part.fieldname, part.value);
          continue;
        }
        if (owner.mediaIds.length >= mostFiles) throw tooMany(mostFiles);
        part.file.once('limit', () => part.file.destroy(tooLarge()));
        const kind = (
          /\.(\w{1,8})$/.exec(part.filename)?.[1] ??
          /\/([\w-]{1,20})/.exec(part.mimetype)?.[1] ??
          ''
        ).toLowerCase();
        if (endpoint !== '/v1/audio/transcriptions') {
          const type = /^image\/[\w+.-]{1,20}$/.test(part.mimetype)
            ? part.mimetype
            : `image/${kind === 'jpg' ? 'jpeg' : kind}`;
          const name = endpoint === '/v1/videos' ? 'input_reference' : part.fieldname === 'mask' ? 'mask' : 'images[]';
          addField(fields, name, { image_url: await this.inputs.store(owner, hashed(part.file), type) });
        } else {
          fields.set('input_audio', {
            data: await this.inputs.store(owner, hashed(part.file)),
            format: FORMATS[kind] ?? kind,
          });
        }
      }
      if (endpoint !== '/v1/videos' && owner.mediaIds.length === 0)
        throw badRequest('invalid_request', 'file: The form has no file.', 'file');
    } catch (error) {
      await this.inputs.drop(owner);
      throw explainFormError(error, tooLarge);
    }
    const body = Object.fromEntries(fields);
    const bodyText = JSON.stringify(body);
    // An Idempotency-Key goes by this. A repeat has the same bytes, but in another file.
    http.bodyText = bodyText.replace(MEDIUM_MARK, `"${digest.digest('hex')}"`);
    return { endpoint, body, bodyText, mediaIds: owner.mediaIds };
  }
}
