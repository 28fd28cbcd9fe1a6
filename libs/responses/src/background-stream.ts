import { asObject, isObject, splitItems, stringifyWith, withMembers } from '@sluice/contracts';
import { ADAPTERS, namedEvent } from '@sluice/endpoints';
import type { LogPlace } from './response-events.js';
import { responseIdOf, responseText, type StoredResponse, unanswered } from './response-view.js';

const LAST_EVENT = /^response\.(completed|incomplete|done|failed)$/;

/**
 * Spells a background response's log as one stream, the same for every reader. An attempt after a crash begins with
 * `response.in_progress` and no output, which tells a client to start its text again.
 */
export class BackgroundStream {
  /** The last row that has been read. */
  place: LogPlace = { attempt: 0, number: 0 };
  private nextSequence = 0;
  private isAnswerLogged = false;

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
    const { type, response } = asObject(JSON.parse(json));
    this.isAnswerLogged = LAST_EVENT.test(String(type));
    if (this.isAnswerLogged) return '';
    if (!isObject(response)) return this.spell(json);
    const own = { ...response, ...this.response.state.echo, id: responseIdOf(this.response.summary.id) };
    return this.spell(withMembers(json, { type: 'response.in_progress', response: own }));
  }

  private spell(json: string): string {
    const sequence = this.nextSequence++;
    return sequence > this.startingAfter ? namedEvent(withMembers(json, { sequence_number: sequence })) : '';
  }
}
