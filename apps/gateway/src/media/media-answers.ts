import { Injectable } from '@nestjs/common';
import {
  asArray,
  asObject,
  contentErased,
  isObject,
  isText,
  type JsonObject,
  mediaIn,
  stringifyWith,
  withMembers,
} from '@sluice/contracts';
import { DONE, namedEvent, plainEvent, transcriptAs } from '@sluice/endpoints';
import { Files } from '@sluice/files';
import { asBase64 } from '@sluice/media';
import type { FastifyReply } from 'fastify';
import { CallAnswers } from '../calls/call-answers.js';
import type { Delivery } from '../calls/delivery.js';
import type { SentCall } from '../calls/submissions.js';
import type { Answer } from '../calls/sync-calls.js';
import { dialectOf } from '../http/paths.js';

const EVENT_STREAM = 'text/event-stream';

function event(value: JsonObject): string {
  return namedEvent(JSON.stringify(value), value);
}

/** An object's text around one more member, whose value comes in pieces and needs no escapes. */
async function* around(
  value: JsonObject,
  name: string,
  pieces: AsyncIterable<string>,
  prefix = '',
): AsyncGenerator<string> {
  yield `{"${name}":"${prefix}`;
  yield* pieces;
  const rest = JSON.stringify(value).slice(1);
  yield rest === '}' ? '"}' : `",${rest}`;
}

/** OpenAI's names, beside OpenRouter's. */
function imageUsage(usage: unknown): JsonObject | undefined {
  if (!isObject(usage)) return undefined;
  return { input_tokens: usage.prompt_tokens, output_tokens: usage.completion_tokens, ...usage };
}

/** Answers a caller who waits for speech, a transcript or images. The bytes come from their files, in the form that was asked for. */
@Injectable()
export class MediaAnswers {
  constructor(
    private readonly calls: CallAnswers,
    private readonly files: Files,
  ) {}

  speech(reply: FastifyReply, sent: SentCall): Promise<void> {
    const { response_format: format, stream_format: streamFormat } = asObject(sent.body);
    const isOpenRouters = dialectOf(reply.request) === 'openrouter';
    const call = format == null && isOpenRouters ? changed(sent, { response_format: 'pcm' }) : sent;
    const bodyOf = ({ result }: Answer): Delivery => {
      const [audio] = mediaIn(result);
      if (!audio) throw contentErased('The audio');
      // Its cost is not known until it has been looked up.
      reply.raw.removeHeader('x-sluice-cost-usd');
      const pieces = this.files.read(audio.file_id);
      return streamFormat === 'sse'
        ? { type: EVENT_STREAM, pieces: speechEvents(pieces) }
        : { type: audio.media_type, pieces, bytes: audio.bytes };
    };
    return this.calls.whole(reply, call, bodyOf, { isJson: false });
  }

  transcript(reply: FastifyReply, call: SentCall, jobId: string): Promise<void> {
    const { response_format: format, stream } = asObject(call.body);
    const bodyOf = ({ result }: Answer): string | Delivery => {
      const answer = asObject(JSON.parse(result));
      const { text, usage } = answer;
      if (stream === true) {
        const events = [
          { type: 'transcript.text.delta', delta: text },
          { type: 'transcript.text.done', text, usage },
        ];
        return { type: EVENT_STREAM, pieces: [...events.map((one) => plainEvent(JSON.stringify(one))), DONE] };
      }
      const plain = transcriptAs(format, answer);
      return plain === undefined ? result : { type: 'text/plain; charset=utf-8', pieces: [plain] };
    };
    return this.calls.whole(reply, call, bodyOf, {
      jobId,
      isJson: stream !== true && transcriptAs(format, {}) === undefined,
    });
  }

  /** An edit's job has its id already, since its form's files are stored under that. */
  images(reply: FastifyReply, call: SentCall, edit?: { jobId: string }): Promise<void> {
    const { response_format: format, stream } = asObject(call.body);
    const isOpenAis = dialectOf(reply.request) === 'openai';
    const bodyOf = ({ result }: Answer): Delivery => {
      const answer = asObject(JSON.parse(result));
      if (isOpenAis) answer.usage = imageUsage(answer.usage);
      return stream === true
        ? {
            type: EVENT_STREAM,
            pieces: this.imageEvents(answer, edit ? 'image_edit.completed' : 'image_generation.completed'),
          }
        : { type: 'application/json; charset=utf-8', pieces: this.imageList(answer, format === 'url') };
    };
    return this.calls.whole(reply, call, bodyOf, { ...edit, isJson: stream !== true });
  }

  private image({ file_id: id, bytes, ...rest }: JsonObject, asUrl: boolean): AsyncIterable<string> | string[] {
    if (!isText(id) || bytes === undefined) return [JSON.stringify(rest)];
    const digits = asBase64(this.files.read(id));
    return asUrl
      ? around(rest, 'url', digits, `data:${String(rest.media_type).replace(/[^\w/+.-]/g, '')};base64,`)
      : around(rest, 'b64_json', digits);
  }

  private async *imageList({ data, ...rest }: JsonObject, asUrl: boolean): AsyncGenerator<string> {
    yield stringifyWith({ created: 0, ...rest }, 'data', '[').slice(0, -1);
    for (const [index, image] of asArray(data).entries()) {
      if (index > 0) yield ',';
      yield* this.image(asObject(image), asUrl);
    }
    yield ']}';
  }

  private async *imageEvents({ data, created, usage }: JsonObject, type: string): AsyncGenerator<string> {
    for (const image of asArray(data)) {
      yield `event: ${type}\ndata: `;
      yield* this.image({ type, created, created_at: created, usage, ...asObject(image) }, false);
      yield '\n\n';
    }
    yield DONE;
  }
}

async function* speechEvents(audio: AsyncIterable<Buffer>): AsyncGenerator<string> {
  for await (const piece of audio) yield event({ type: 'speech.audio.delta', audio: piece.toString('base64') });
  yield event({ type: 'speech.audio.done' });
}

/** For a request that has not been checked yet, and so may be no object. */
export function changed(sent: SentCall, changes: JsonObject): SentCall {
  if (!isObject(sent.body)) return sent;
  return { ...sent, body: { ...sent.body, ...changes }, bodyText: withMembers(sent.bodyText, changes) };
}
