import { asArray, asObject } from '@sluice/contracts';
import { createParser } from 'eventsource-parser';
import { failureWithin, isEmptyCompletion, parseUpstreamJson } from './answers.js';
import { CompletionBuilder } from './completion-chunks.js';
import { EMPTY_COMPLETION, lostContact } from './failures.js';
import type { CallFacts, Outcome } from './outcome.js';
import { noteFacts } from './usage.js';

/**
 * Reads a chat stream to its end, handing on each chunk's JSON as it came. The SDK's own reader will not do:
 * it ends quietly when a stream is cut short, and loses the usage of a chunk that holds an error.
 */
export async function readStream(
  bytes: AsyncIterable<Uint8Array>,
  facts: CallFacts,
  onChunks: (chunks: string[]) => void,
): Promise<Outcome> {
  const builder = new CompletionBuilder();
  const decoder = new TextDecoder();
  const events: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => events.push(data) });
  const chunks: string[] = [];
  // Until there is output, chunks are kept back, so that a failure can still be retried unseen by the caller.
  let hasOutput = false;
  let failed: Outcome | undefined;
  let done = false;

  const take = (data: string): void => {
    if (data.trim() === '[DONE]') done = true;
    if (done || data === '') return;
    const chunk = parseUpstreamJson(data);
    if (!chunk) {
      failed ??= lostContact('upstream_bad_answer', "The upstream's stream holds a chunk that is not a JSON object.");
      return;
    }
    // After a failure the stream is still read, since its usage may follow.
    noteFacts(facts, chunk);
    failed ??= failureWithin(chunk);
    if (failed) return;
    builder.add(chunk);
    chunks.push(data);
    hasOutput ||= !isEmptyCompletion({
      choices: asArray(chunk.choices)
        .map(asObject)
        .map((choice) => ({ ...choice, message: choice.delta })),
    });
  };
  const feed = (text: string): boolean => {
    parser.feed(text);
    events.splice(0).forEach(take);
    if (hasOutput && chunks.length > 0) onChunks(chunks.splice(0));
    return done;
  };
  const verdict = (): Outcome => {
    if (failed) return failed;
    if (!done) return lostContact('upstream_stream_broken', "The upstream's stream ended before it was complete.");
    return hasOutput ? { billing: 'tokens', result: JSON.stringify(builder.completion()) } : EMPTY_COMPLETION;
  };

  try {
    for await (const piece of bytes) if (feed(decoder.decode(piece, { stream: true }))) return verdict();
  } catch (error) {
    if (failed) return failed;
    throw error;
  }
  // A last event may lack its blank line.
  feed('\n\n');
  return verdict();
}
