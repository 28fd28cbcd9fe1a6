import { asObject } from '@sluice/contracts';
import type { Adapter } from '@sluice/endpoints';
import { text } from 'node:stream/consumers';
import type { CallFacts, Outcome } from '../outcome.js';
import type { UpstreamResponse } from '../transport/transport.js';
import { readAnswer } from './answers.js';
import { readStream } from './streams.js';

export interface ReplyReading {
  adapter: Adapter;
  facts: CallFacts;
  /** Given if the caller wants a stream. */
  onChunks: ((chunks: string[]) => void) | undefined;
  /** The server may stray from its format. OpenRouter's answers are passed on as they are. */
  hasQuirks: boolean;
}

interface Body {
  isStream: boolean;
  bytes: () => AsyncIterable<Buffer>;
  text: () => Promise<string>;
}

/** Some servers stream unasked, and some give either kind of body the other's type. So its first letter decides. */
async function sniffed(response: UpstreamResponse): Promise<Body> {
  const rest = response.bytes();
  const begun: Buffer[] = [];
  let letter = '';
  while (letter === '') {
    const piece = await rest.next();
    if (piece.done) break;
    begun.push(piece.value);
    letter = piece.value.toString().trimStart().charAt(0);
  }
  async function* bytes(): AsyncGenerator<Buffer> {
    try {
      yield* begun;
      yield* rest;
    } finally {
      await rest.return(undefined);
    }
  }
  const isCalledStream = !!response.headers.get('content-type')?.includes('event-stream');
  return {
    isStream: /[:de]/.test(letter) || (isCalledStream && letter !== '{'),
    bytes,
    text: () => text(bytes()),
  };
}

/** Reads an HTTP 200, and gives it the form that the caller asked for: a stream, or one answer. */
export async function readReply(
  response: UpstreamResponse,
  { adapter, facts, onChunks, hasQuirks }: ReplyReading,
): Promise<Outcome> {
  const { writing } = adapter;
  if (!writing) return readAnswer(adapter, await response.text(), facts);
  const body = hasQuirks ? await sniffed(response) : undefined;
  const format = writing.stream;
  if (body?.isStream ?? (onChunks && !response.headers.get('content-type')?.includes('application/json'))) {
    const reading = { adapter, format, facts, hasQuirks, onChunks: onChunks ?? ((): void => undefined) };
    return readStream((body ?? response).bytes(), reading);
  }
  const outcome = readAnswer(adapter, await (body ?? response).text(), facts);
  if (outcome.failure) return outcome;
  const result = (hasQuirks ? writing.mendAnswer?.(outcome.result) : undefined) ?? outcome.result;
  onChunks?.(format.replay(asObject(JSON.parse(result))).map((event) => JSON.stringify(event)));
  return { ...outcome, result };
}
