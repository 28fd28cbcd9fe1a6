import { asObject, isObject, type JsonObject, splitItems, stringifyWith, withMembers } from '@sluice/contracts';
import { ADAPTERS, LAST_EVENTS, namedEvent } from '@sluice/endpoints';
import type { LogPlace } from './response-events.js';
import { responseIdOf, responseText, type StoredResponse, unanswered } from './response-view.js';

/**
 * Spells a background response's log as one stream, the same for every reader. After a crash, the items that were being
 * written are closed as incomplete, and the next attempt's follow them. The last event has only the real answer.
 */
export class BackgroundStream {
  /** The last row that has been read. */
  place: LogPlace = { attempt: 0, number: 0 };
  private nextSequence = 0;
  private isAnswerLogged = false;
  private readonly openItems = new Map<number, JsonObject>();
  /** OpenAI's SDK refuses an index that it has seen before. */
  private indexOffset = 0;
  private nextIndex = 0;

  constructor(
    private readonly response: StoredResponse,
    private readonly startingAfter: number,
  ) {}

  opening(): string {
    const response = unanswered(this.response, 'queued');
    return ['response.created', 'response.queued']
      .map((type) => this.spell(JSON.stringify({ type, response })))
      .join('');
  }

  logged(rows: (LogPlace & { events: string })[]): string {
    this.place = rows.at(-1) ?? this.place;
    return rows
      .flatMap(({ events }) => splitItems(events))
      .map((json) => this.pass(json))
      .join('');
  }

  /** The last event comes from the job, which alone knows how it ended. */
  closing(ended: StoredResponse): string {
    // An answer from the cache, or one that had to be checked first, was never streamed.
    const unlogged =
      ended.result === null || this.isAnswerLogged
        ? []
        : (ADAPTERS['/v1/responses'].writing?.stream.replay(asObject(JSON.parse(ended.result))) ?? []);
    const response = responseText(ended);
    const { status } = asObject(JSON.parse(response));
    const type = status === 'completed' || status === 'failed' ? `response.${status}` : 'response.incomplete';
    return (
      unlogged.map((event) => this.pass(JSON.stringify(event))).join('') +
      this.spell(stringifyWith({ type }, 'response', response))
    );
  }

  private pass(json: string): string {
    const { type, response, item, output_index: given } = asObject(JSON.parse(json));
    this.isAnswerLogged = LAST_EVENTS.includes(String(type));
    if (this.isAnswerLogged) return '';
    if (isObject(response)) {
      const own = { ...response, ...this.response.state.echo, id: responseIdOf(this.response.summary.id) };
      return (
        (type === 'response.created' ? this.startAgain() : '') +
        this.spell(withMembers(json, { type: 'response.in_progress', response: own }))
      );
    }
    if (typeof given !== 'number') return this.spell(json);
    const index = given + this.indexOffset;
    this.nextIndex = Math.max(this.nextIndex, index + 1);
    if (type === 'response.output_item.added') this.openItems.set(index, asObject(item));
    if (type === 'response.output_item.done') this.openItems.delete(index);
    return this.spell(index === given ? json : withMembers(json, { output_index: index }));
  }

  private startAgain(): string {
    const closings = Array.from(this.openItems, ([index, item]) => ({
      type: 'response.output_item.done',
      output_index: index,
      item: { ...item, status: 'incomplete' },
    }));
    this.openItems.clear();
    this.indexOffset = this.nextIndex;
    return closings.map((event) => this.spell(JSON.stringify(event))).join('');
  }

  private spell(json: string): string {
    const sequence = this.nextSequence++;
    return sequence > this.startingAfter ? namedEvent(withMembers(json, { sequence_number: sequence })) : '';
  }
}
