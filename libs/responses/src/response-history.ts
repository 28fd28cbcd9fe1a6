import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asArray,
  asObject,
  badRequest,
  fault,
  type InferenceRequest,
  isText,
  joinMembers,
  type JsonObject,
  MAX_CHAIN_RESPONSES,
  notFound,
  parseJson,
  quote,
  type Reach,
  type ResponsesRequest,
  type ResponseState,
  splitMembers,
} from '@sluice/contracts';
import { Database, rowsOf } from '@sluice/database';
import { JobQueries, withPieces } from '@sluice/jobs';
import { type Prompt, Prompts } from '@sluice/prompts';
import { inputItemsIn, outputItemsIn, OWN_ITEM_ID } from './response-view.js';
import { stateIn, StoredResponses } from './stored-responses.js';

const MAX_REFERENCES = 10_000;
const JOBS_AT_ONCE = 20;

export interface Continuation {
  prompt: Prompt;
  /** Absent if there is nothing to keep. */
  state?: ResponseState;
}

/** The fields that only Sluice acts on. An answer repeats those that its caller sent. */
export function echoOf({ store, previous_response_id: previous }: JsonObject): JsonObject {
  return { ...(store === true && { store }), ...(previous != null && { previous_response_id: previous }) };
}

/** Its `type` is optional. */
function referenceIn(item: unknown): string | undefined {
  const { type, id, role } = asObject(item);
  return isText(id) && (type ?? role ?? 'item_reference') === 'item_reference' ? id : undefined;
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
export class ResponseHistory {
  constructor(
    private readonly database: Database,
    private readonly responses: StoredResponses,
    private readonly queries: JobQueries,
    private readonly prompts: Prompts,
    private readonly settings: Settings,
  ) {}

  async unfold(prompt: Prompt, user: string, reach: Reach, isBackground = false): Promise<Continuation> {
    if (prompt.endpoint !== '/v1/responses') return { prompt };
    const request = prompt.request as ResponsesRequest;
    const { store, background, stream, previous_response_id: previousId } = request;
    const references = asArray(request.input).map(referenceIn);
    const past = previousId == null ? undefined : await this.pastOf(previousId, user, reach);
    const state = {
      isStored: store !== false || isBackground,
      isBackground,
      isStreamed: stream === true,
      length: (past?.length ?? 0) + 1,
      echo: { ...echoOf(request), ...(isBackground && { background: true }) },
    };
    const hasHistory = past !== undefined || references.some(Boolean);
    if (!hasHistory && store !== true && background !== true)
      return { prompt, state: state.isStored ? state : undefined };

    const members = splitMembers(prompt.requestText);
    for (const name of ['previous_response_id', 'background', ...(store ? ['store'] : [])]) members.delete(name);
    if (hasHistory) {
      const found = await this.itemsOf(references.filter(isText), user, reach);
      const own = inputItemsIn(prompt.requestText).map((json, index) => found.get(references[index] ?? '') ?? json);
      const items = [...(past?.items ?? []), ...own];
      this.assertFits(items);
      members.set('input', `[${items.join()}]`);
    }
    const requestText = joinMembers(members);
    const whole = {
      ...(parseJson(requestText, 'With its history, the request') as InferenceRequest),
      model: request.model,
    };
    return { prompt: await this.prompts.redacted({ ...prompt, request: whole, requestText }), state };
  }

  /** The previous response was stored with all of its own history, so only that one is read. */
  private async pastOf(id: string, user: string, reach: Reach): Promise<{ items: string[]; length: number }> {
    const previous = await this.responses.find(id, user, reach);
    if (!previous) throw previousNotFound(id, 'is not one of yours, was not stored, or has been erased');
    const { summary, state, result } = previous;
    if (result === null) throw previousNotFound(id, summary.finished_at ? 'has no output' : 'has not finished yet');
    if (state.length >= MAX_CHAIN_RESPONSES) {
      const message = `A chain may have ${MAX_CHAIN_RESPONSES} responses. Start a new one, with a summary as its input.`;
      throw badRequest('chain_too_long', message, 'previous_response_id');
    }
    const { request } = await this.queries.content(summary.id, reach);
    if (request === null) throw previousNotFound(id, 'has had its input erased');
    return { items: [...inputItemsIn(request), ...outputItemsIn(result)], length: state.length };
  }

  private async itemsOf(references: string[], user: string, reach: Reach): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    if (references.length === 0) return found;
    if (references.length > MAX_REFERENCES)
      throw badRequest('invalid_request', `input may refer to at most ${MAX_REFERENCES} stored items.`, 'input');
    const wanted = new Set(references);
    const own = references.flatMap((id) => (OWN_ITEM_ID.test(id) ? id.replace(OWN_ITEM_ID, 'job_$1') : []));
    const jobIds = [...new Set([...own, ...(await this.responses.jobsOf(references, user)).values()])];

    for (let at = 0; at < jobIds.length; at += JOBS_AT_ONCE) {
      const jobs = await this.database.prisma.job.findMany({
        where: { id: { in: jobIds.slice(at, at + JOBS_AT_ONCE) }, ...rowsOf(reach) },
        select: { id: true, result: true, responseState: true, pieces: true, request: own.length > 0 },
      });
      await withPieces(this.database, jobs);
      for (const { id, request, result } of jobs.filter((job) => stateIn(job.responseState)?.isStored)) {
        const items = [
          ...inputItemsIn((own.length > 0 && request) || '{}').map(
            (json, index) => [`${id.replace('job_', 'item_')}_${index}`, json] as const,
          ),
          ...outputItemsIn(result ?? '{}').map((json) => [String(asObject(JSON.parse(json)).id), json] as const),
        ];
        for (const [itemId, json] of items) if (wanted.has(itemId)) found.set(itemId, json);
      }
      this.assertFits([...found.values()]);
    }
    const missing = references.find((id) => !found.has(id));
    if (missing !== undefined) throw notFound('item', missing, 'input');
    return found;
  }

  private assertFits(items: string[]): void {
    const { maxBodyBytes } = this.settings;
    if (items.reduce((bytes, json) => bytes + Buffer.byteLength(json), 0) <= maxBodyBytes) return;
    throw new ApiError(
      fault(
        413,
        'body_too_large',
        `With its history, the request is larger than ${maxBodyBytes / 2 ** 20} MB.`,
        'input',
      ),
    );
  }
}
