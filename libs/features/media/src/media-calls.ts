import { Injectable } from '@nestjs/common';
import {
  ApiError,
  asArray,
  asObject,
  type Caller,
  fault,
  type InferenceRequest,
  isText,
  OPENROUTER,
  type StoredMedium,
  withMembers,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { FileGoneError, Files } from '@sluice/files';
import {
  type UpstreamResponse,
  type Call,
  EMPTY_COMPLETION,
  type Failure,
  lostContact,
  type Outcome,
  readAnswer,
  UpstreamClient,
} from '@sluice/upstream';
import { withoutImages } from './base64.js';
import { MediaInputs } from './media-inputs.js';
import { MediaOutputs } from './media-outputs.js';
import { wavHeader } from './wav.js';

export interface MediaCallInput extends Pick<Call, 'endpoint' | 'headers' | 'controller' | 'facts'> {
  job: Caller & { id: string };
  /** As its caller sent it. */
  request: InferenceRequest;
  /** As the upstream is to get it, but for its marks. */
  body: string;
}

function unsent(error: unknown): Outcome {
  const failure: Failure =
    error instanceof FileGoneError
      ? { fault: fault(410, 'content_erased', error.message), retry: 'never' }
      : { fault: fault(503, 'storage_unavailable', "The request's media could not be read."), retry: 'free' };
  return { billing: 'nothing', failure };
}

/** Makes the calls whose bytes come from files, or go to them. */
@Injectable()
export class MediaCalls {
  constructor(
    private readonly upstream: UpstreamClient,
    private readonly inputs: MediaInputs,
    private readonly files: Files,
  ) {}

  /** It never throws. The drafts that it has made are in `facts`. */
  async call({ job, request, body: text, ...call }: MediaCallInput): Promise<Outcome> {
    const outputs = new MediaOutputs(this.files, job, call.controller.signal);
    call.facts.mediaIds = outputs.ids;
    let unread: Outcome | undefined;
    // The upstream bills nothing for half a request.
    async function* watched(pieces: AsyncIterable<string>): AsyncGenerator<string> {
      const source = pieces[Symbol.asyncIterator]();
      const next = (): Promise<IteratorResult<string>> =>
        source.next().catch((error: unknown) => {
          unread = unsent(error);
          throw error;
        });
      for (let piece = await next(); !piece.done; piece = await next()) yield piece.value;
    }

    const body = await this.inputs.attach(job.id, text).catch(unsent);
    if (typeof body === 'object' && 'billing' in body) return body;
    const outcome = await this.upstream.call({
      ...call,
      upstream: OPENROUTER,
      department: job.department,
      body: isText(body) ? body : watched(body),
      read: (answer) => this.read(answer, { ...call, request }, outputs).catch(unstored),
    });
    return unread ?? outcome;
  }

  private async read(
    answer: UpstreamResponse,
    { endpoint, facts, request }: Pick<MediaCallInput, 'endpoint' | 'facts' | 'request'>,
    outputs: MediaOutputs,
  ): Promise<Outcome> {
    const adapter = ADAPTERS[endpoint];
    const type = answer.headers.get('content-type');
    if (adapter.media?.kind === 'speech' && !type?.includes('json')) return readSpeech(answer, request, outputs);
    if (adapter.media?.kind !== 'image') {
      const headerId = facts.generationId;
      const outcome = readAnswer(adapter, await answer.text(), facts);
      // A video's own id is not the one by which its cost is looked up.
      facts.generationId = headerId;
      const isUnsure = adapter.media?.kind === 'video' && outcome === EMPTY_COMPLETION;
      return isUnsure ? lostContact('upstream_bad_answer', "The upstream's answer names no video.") : outcome;
    }

    const stored = new Map<unknown, StoredMedium>();
    const json = await withoutImages(answer.bytes(), async (bytes) => {
      const medium = await outputs.store(bytes, null);
      stored.set(medium.file_id, medium);
      return `"file_id":"${medium.file_id}"`;
    });
    const outcome = readAnswer(adapter, json, facts);
    if (outcome.failure) return outcome;
    const data = asArray(asObject(JSON.parse(outcome.result)).data).map((image) => ({
      ...stored.get(asObject(image).file_id),
      ...asObject(image),
    }));
    return { billing: 'tokens', result: withMembers(outcome.result, { data }) };
  }
}

async function readSpeech(
  answer: UpstreamResponse,
  request: InferenceRequest,
  outputs: MediaOutputs,
): Promise<Outcome> {
  const type = answer.headers.get('content-type');
  const isWav = request.response_format === 'wav';
  async function* audio(): AsyncGenerator<Buffer> {
    if (isWav) yield wavHeader(type ?? '');
    yield* answer.bytes();
  }
  const medium = await outputs.store(audio(), isWav ? 'audio/wav' : type);
  if (medium.bytes === 0) return lostContact('upstream_empty_answer', 'The upstream answered with no audio.');
  return { billing: 'tokens', result: JSON.stringify({ data: [medium] }) };
}

/** The answer has been paid for, though it could not be kept. Any other error is the upstream client's to name. */
function unstored(error: unknown): Outcome {
  if (error instanceof FileGoneError)
    return { billing: 'unknown', failure: { fault: fault(410, 'content_erased', error.message), retry: 'never' } };
  if (error instanceof ApiError)
    return lostContact('storage_unavailable', "The answer's media could not be stored.", 503);
  throw error;
}
