import {
  asObject,
  isText,
  type JsonObject,
  type List,
  notFound,
  type OrderedPageQuery,
  type ResponseState,
  splitItems,
  splitMembers,
  toList,
  unixSeconds,
  withMembers,
} from '@sluice/contracts';
import { BLANK_RESPONSE, responseError } from '@sluice/endpoints';
import type { StoredJob } from '@sluice/jobs';

/** A stored response, as its job has it. */
export interface StoredResponse extends StoredJob {
  state: ResponseState;
}

export function responseIdOf(jobId: string): string {
  return jobId.replace('job_', 'resp_');
}

/** What is known of a response before the upstream has answered, or if it never does. */
export function unanswered({ summary, state }: StoredResponse, status: string): JsonObject {
  const createdAt = unixSeconds(new Date(summary.created_at));
  return {
    ...BLANK_RESPONSE,
    id: responseIdOf(summary.id),
    model: summary.model,
    created_at: createdAt,
    usage: null,
    ...state.echo,
    status,
  };
}

/** JSON text. A background response keeps the id that it was accepted under. */
export function responseText(response: StoredResponse): string {
  const { summary, state, result, fault } = response;
  if (result !== null)
    return withMembers(result, { ...state.echo, ...(state.isBackground && { id: responseIdOf(summary.id) }) });
  if (summary.status === 'cancelled') return JSON.stringify(unanswered(response, 'cancelled'));
  if (fault) return JSON.stringify({ ...unanswered(response, 'failed'), error: responseError(fault) });
  // A job that waits to be tried again does not go back.
  return JSON.stringify({
    ...unanswered(response, summary.attempts.length > 0 ? 'in_progress' : 'queued'),
    waiting: summary.waiting,
  });
}

/** The items of a request's input, each as JSON text. */
export function inputItemsIn(requestText: string): string[] {
  const input = splitMembers(requestText).get('input') ?? 'null';
  if (input.startsWith('"'))
    return [`{"type":"message","role":"user","content":[{"type":"input_text","text":${input}}]}`];
  return input.startsWith('[') ? splitItems(input) : [];
}

export function outputItemsIn(result: string): string[] {
  const output = splitMembers(result).get('output') ?? 'null';
  return output.startsWith('[') ? splitItems(output) : [];
}

/** The id of an input item that came without one. It says where the item is. */
export const OWN_ITEM_ID = /^item_([\da-f]{32})_(\d{1,6})$/;

function itemView(json: string, jobId: string, index: number): JsonObject & { id: string } {
  const item = asObject(JSON.parse(json));
  const id = isText(item.id) ? item.id : `${jobId.replace('job_', 'item_')}_${index}`;
  if ((item.type ?? 'message') !== 'message') return { ...item, id };
  const part = item.role === 'assistant' ? { type: 'output_text', annotations: [] } : { type: 'input_text' };
  return {
    type: 'message',
    status: 'completed',
    ...item,
    id,
    content: isText(item.content) ? [{ ...part, text: item.content }] : item.content,
  };
}

export function inputItemsPage(
  jobId: string,
  requestText: string,
  { after, limit, order }: OrderedPageQuery,
): List<JsonObject> {
  const items = inputItemsIn(requestText).map((json, index) => itemView(json, jobId, index));
  if (order === 'desc') items.reverse();
  // From the last with that id, so that paging ends even where ids repeat.
  const start = items.findLastIndex(({ id }) => id === after) + 1;
  if (after !== undefined && start === 0) throw notFound('item', after, 'after');
  return toList(items.slice(start), limit);
}
