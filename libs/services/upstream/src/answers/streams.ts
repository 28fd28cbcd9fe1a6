import type { JsonObject } from '@sluice/contracts';
import type { Adapter, StreamFormat } from '@sluice/endpoints';
import { createParser } from 'eventsource-parser';
import { failureWithin, parseUpstreamJson } from './answers.js';
import { EMPTY_COMPLETION, lostContact } from '../failures/failures.js';
import type { CallFacts, Outcome } from '../outcome.js';
import { noteFacts } from './usage.js';

export interface StreamReading {
  adapter: Adapter;
  format: StreamFormat;
  facts: CallFacts;
  onChunks: (chunks: string[]) => void;
  hasQuirks?: boolean;
}

/**
 * Reads a stream to its end, handing on each chunk's JSON as it came. The SDK's own reader will not do:
 * it ends quietly when a stream is cut short, and loses the usage of a chunk that holds an error.
 */
export async function readStream(
  bytes: AsyncIterable<Uint8Array>,
  { adapter, format, facts, onChunks, hasQuirks = false }: StreamReading,
): Promise<Outcome> {
  const reader = format.reader();
  const mender = format.mender(hasQuirks);
  const decoder = new TextDecoder();
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  const chunks: string[] = [];
  const afterFailure: string[] = [];
  const seen: { output?: boolean; lastEvent?: boolean; done?: boolean; failure?: Outcome } = {};

  const take = (given: string): void => {
    const data = mender?.respell?.(given) ?? given;
    if (data.trim() === '[DONE]') seen.done = true;
    if (seen.done || seen.lastEvent || data === '') return;
    if (!seen.failure && reader.addLikeLast?.(data)) return void chunks.push(data);
    const chunk = parseUpstreamJson(data);
    if (!chunk) {
      seen.failure ??= lostContact(
        'upstream_bad_answer',
        "The upstream's stream holds a chunk that is not a JSON object.",
      );
      return;
    }
    accept(chunk, mender?.mend(chunk) ? JSON.stringify(chunk) : data);
  };
  const accept = (chunk: JsonObject, data: string): void => {
    // After a failure the stream is still read, since its usage may follow.
    const { about, hasOutput, isLast } = reader.add(chunk, data);
    noteFacts(facts, about, adapter);
    seen.failure ??= failureWithin(adapter, about);
    if (seen.failure) return void afterFailure.push(data);
    chunks.push(data);
    seen.output ||= hasOutput;
    seen.lastEvent = isLast;
  };
  const feed = (text: string): boolean | undefined => {
    parser.feed(text);
    events.splice(0).forEach(take);
    // Until there is output, chunks are kept back, so that a failure can still be retried unseen by the caller.
    if (seen.output && chunks.length > 0) onChunks(chunks.splice(0));
    return seen.done;
  };
  const verdict = (): Outcome => {
    const closing = seen.output && !seen.failure && !seen.lastEvent && mender?.closing?.(seen.done === true);
    if (closing) {
      accept(closing, JSON.stringify(closing));
      onChunks(chunks.splice(0));
    }
    const { failure, billing } = seen.failure ?? {};
    // An error of the upstream's own reaches the caller in the upstream's words.
    if (failure && billing === 'fees')
      return { billing, failure: { ...failure, lastEvents: [...chunks, ...afterFailure] } };
    if (seen.failure) return seen.failure;
    if (!seen.lastEvent && !reader.isWhole?.(seen.done === true)) {
      return lostContact('upstream_stream_broken', "The upstream's stream ended before it was complete.");
    }
    return seen.output ? { billing: 'tokens', result: JSON.stringify(reader.answer()) } : EMPTY_COMPLETION;
  };

  try {
    for await (const piece of bytes) if (feed(decoder.decode(piece, { stream: true }))) return verdict();
  } catch (error) {
    // Usage is the last thing that a stream says, so nothing has been lost after it.
    if (seen.failure ?? (seen.lastEvent === true || (facts.usage && reader.isWhole?.(false)))) return verdict();
    throw error;
  }
  // A last event may lack its blank line.
  feed('\n\n');
  return verdict();
}
