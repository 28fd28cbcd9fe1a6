import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asArray,
  badRequest,
  bodyTooLarge,
  type Caller,
  couldBeId,
  expandsTooMuch,
  expansionLimit,
  type InferenceRequest,
  isText,
  joinMembers,
  type JsonObject,
  MAX_CHAIN_RESPONSES,
  parseJson,
  quote,
  type Reach,
  type ResponsesRequest,
  splitMembers,
} from '@sluice/contracts';
import { type Continuation, type Histories, type HistoryOptions, JobContents } from '@sluice/jobs';
import { type Prompt, Prompts } from '@sluice/prompts';
import { yieldIfLarge } from '@sluice/runtime';
import { ItemReferences, referenceIn } from './item-references.js';
import { inputItemsIn, outputItemsIn } from './response-view.js';
import { StoredResponses } from './stored-responses.js';

interface History {
  /** Each as JSON text. */
  items: string[];
  /** The responses in its chain so far. */
  length: number;
}

/** The fields that only Sluice acts on. An answer repeats those that its caller sent. */
export function echoOf({ store, previous_response_id: previous }: JsonObject): JsonObject {
  return { ...(store === true && { store }), ...(previous != null && { previous_response_id: previous }) };
}

function previousNotFound(id: string, why: string): ApiError {
  return badRequest(
    'previous_response_not_found',
    `The previous response ${quote(id)} ${why}.`,
    'previous_response_id',
  );
}

/** Turns a request that refers to stored responses into one that says everything, which can be held for and sent anywhere. */
@Injectable()
export class ResponseHistory implements Histories {
  constructor(
    private readonly responses: StoredResponses,
    private readonly references: ItemReferences,
    private readonly contents: JobContents,
    private readonly prompts: Prompts,
    private readonly settings: Settings,
  ) {}

  async unfold(prompt: Prompt, caller: Caller, reach: Reach, options: HistoryOptions): Promise<Continuation> {
    if (prompt.endpoint !== '/v1/responses') return { prompt };
    const { isBackground = false, onSize } = options;
    const request = prompt.request as ResponsesRequest;
    const { store, background, stream, previous_response_id: previousId } = request;
    const hasHistory = previousId != null || asArray(request.input).some(referenceIn);
    const history = hasHistory ? await this.historyOf(prompt, caller, reach, options) : undefined;
    const state = {
      isStored: store !== false || isBackground,
      isBackground,
      isStreamed: stream === true,
      length: (history?.length ?? 0) + 1,
      echo: { ...echoOf(request), ...(isBackground && { background: true }) },
    };
    if (!history && store !== true && background !== true) return { prompt, state: state.isStored ? state : undefined };

    const members = splitMembers(prompt.requestText);
    for (const name of ['previous_response_id', 'background', ...(store ? ['store'] : [])]) members.delete(name);
    if (history) members.set('input', `[${history.items.join()}]`);
    const requestText = joinMembers(members);
    onSize?.(requestText.length);
    await yieldIfLarge(requestText);
    const whole = {
      ...(parseJson(requestText, 'With its history, the request') as InferenceRequest),
      model: request.model,
    };
    await yieldIfLarge(requestText);
    return { prompt: await this.prompts.redacted({ ...prompt, request: whole, requestText }), state };
  }

  /** All of the request's input, with what it refers to in place. */
  private async historyOf(
    { request, requestText }: Prompt,
    caller: Caller,
    reach: Reach,
    { reserve, onSize }: HistoryOptions,
  ): Promise<History> {
    const { input, previous_response_id: previousId } = request as ResponsesRequest;
    const references = asArray(input).map(referenceIn);
    const named = references.filter(isText);
    const previous =
      previousId == null ? undefined : { id: previousId, jobId: await this.responses.jobOf(previousId, caller.user) };
    const holders = await this.references.holdersOf(named, caller.user, reach);
    const mostRepeatedBytes = expansionLimit(requestText.length);
    if (reserve ?? onSize) {
      const [size] =
        previous && couldBeId(previous.jobId) ? await this.contents.measure([previous.jobId], caller.user) : [];
      const repeatedBytes = new Set(named).size < named.length ? mostRepeatedBytes : 0;
      const pastBytes = size ? size.requestBytes + size.resultBytes : 0;
      const storedBytes = holders.reduce((total, { bytes }) => total + bytes, pastBytes);
      onSize?.(storedBytes);
      await reserve?.(storedBytes + repeatedBytes);
    }

    const history = previous ? await this.pastOf(previous, reach) : { items: [], length: 0 };
    const found = await this.references.read(named, holders, caller);
    const { maxBodyBytes } = this.settings;
    const used = new Set<string | undefined>();
    let [bytes, repeatedBytes] = [history.items.reduce((total, json) => total + Buffer.byteLength(json), 0), 0];
    for (const [index, own] of inputItemsIn(requestText).entries()) {
      const id = references[index];
      const json = found.get(id ?? '') ?? own;
      const size = Buffer.byteLength(json);
      bytes += size;
      if (id !== undefined && used.has(id) && (repeatedBytes += size) > mostRepeatedBytes)
        throw expandsTooMuch('With its references filled in', 'Refer to each item once.', 'input');
      used.add(id);
      history.items.push(json);
    }
    if (bytes > maxBodyBytes) throw bodyTooLarge('With its history', maxBodyBytes, 'input');
    return history;
  }

  /** The previous response was stored with all of its own history, so only that one is read. */
  private async pastOf({ id, jobId }: { id: string; jobId: string }, reach: Reach): Promise<History> {
    const previous = await this.responses.ofJob(jobId, reach);
    if (!previous) throw previousNotFound(id, 'is not one of yours, was not stored, or has been erased');
    const { summary, state, result } = previous;
    if (result === null) throw previousNotFound(id, summary.finished_at ? 'has no output' : 'has not finished yet');
    if (state.length >= MAX_CHAIN_RESPONSES) {
      const message = `A chain may have ${MAX_CHAIN_RESPONSES} responses. Start a new one, with a summary as its input.`;
      throw badRequest('chain_too_long', message, 'previous_response_id');
    }
    const request = summary.prompt_erased ? null : await this.contents.read(summary, 'request');
    if (request === null) throw previousNotFound(id, 'has had its input erased');
    await yieldIfLarge(request);
    return { items: [...inputItemsIn(request), ...outputItemsIn(result)], length: state.length };
  }
}
