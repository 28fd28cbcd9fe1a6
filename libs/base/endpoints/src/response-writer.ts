import {
  asObject,
  type Fault,
  isObject,
  joinMembers,
  type JsonObject,
  now,
  splitMembers,
  unixSeconds,
  withMembers,
} from '@sluice/contracts';
import type { StreamOrigin, StreamWriter } from './adapter.js';
import { errorBodyIn, responseError } from './error-bodies.js';
import { DONE, namedEvent, textIn } from './events.js';

export const LAST_EVENTS = ['response.completed', 'response.incomplete', 'response.done'];

/** The fields that OpenRouter's description requires of a response, as they are before anything is known. */
export const BLANK_RESPONSE = {
  object: 'response',
  status: 'in_progress',
  output: [],
  error: null,
  completed_at: null,
  incomplete_details: null,
  instructions: null,
  metadata: null,
  temperature: null,
  top_p: null,
  frequency_penalty: null,
  presence_penalty: null,
  parallel_tool_calls: true,
  tool_choice: 'auto',
  tools: [],
};

/**
 * Writes a stream in the Responses format. Codex's idle timer ignores comments, so a keep-alive must be an event, and
 * OpenAI's SDKs refuse any event before `response.created`. So Sluice opens the stream itself if the upstream has not yet.
 */
export class ResponseWriter implements StreamWriter {
  private response: JsonObject | undefined;
  private nextSequence = 0;
  private hasOpened = false;
  /** After an event of Sluice's own, the upstream's numbers are out of step. */
  private isRenumbering = false;
  private heldBack: string[] = [];

  constructor(private readonly origin: StreamOrigin) {}

  events(jsons: string[]): string {
    // A client may name a response as soon as it has the last event, so that waits until the response is stored.
    const last = this.origin.isStored ? jsons.at(-1) : undefined;
    const isEnd =
      last !== undefined &&
      /response\.(completed|incomplete|done)/.test(last) &&
      LAST_EVENTS.includes(textIn(asObject(JSON.parse(last)).type));
    if (isEnd) this.heldBack = jsons.slice(-1);
    return this.passAll(isEnd ? jsons.slice(0, -1) : jsons);
  }

  keepAlive(): string {
    return this.opening() || this.own({ type: 'keepalive' });
  }

  end(): string {
    return this.passAll(this.heldBack) + DONE;
  }

  failure(fault: Fault, lastEvents?: string[]): string {
    if (lastEvents) {
      const opens = asObject(JSON.parse(lastEvents[0] ?? '{}')).type === 'response.created';
      return (opens ? '' : this.opening()) + this.passAll(lastEvents);
    }
    const opening = this.opening();
    const response = { ...this.response, status: 'failed', error: responseError(fault) };
    // With `error` beside it OpenAI's SDK throws, so a loop over the text cannot take the answer for a whole one.
    return opening + this.own({ type: 'response.failed', response, ...errorBodyIn(this.origin.dialect, fault) });
  }

  private passAll(jsons: string[]): string {
    return jsons.map((json) => this.pass(this.withEcho(json))).join('');
  }

  private withEcho(json: string): string {
    const { echo } = this.origin;
    if (!echo || !json.includes('"response"')) return json;
    const members = splitMembers(json);
    const response = members.get('response');
    return response?.startsWith('{') ? joinMembers(members.set('response', withMembers(response, echo))) : json;
  }

  private pass(json: string): string {
    const event = asObject(JSON.parse(json));
    if (this.hasOpened) return this.continuing(json, event);
    if (isObject(event.response)) this.response = event.response;
    if (this.isRenumbering) return namedEvent(withMembers(json, { sequence_number: this.nextSequence++ }), event);
    this.nextSequence = (typeof event.sequence_number === 'number' ? event.sequence_number : this.nextSequence) + 1;
    return namedEvent(json, event);
  }

  /** A response is created once, and OpenAI's SDK throws if its id changes. */
  private continuing(json: string, event: JsonObject): string {
    const type = event.type === 'response.created' ? 'response.in_progress' : event.type;
    const members = splitMembers(withMembers(json, { type, sequence_number: this.nextSequence++ }));
    const response = members.get('response');
    if (response && isObject(event.response)) {
      const id = this.origin.jobId;
      this.response = { ...event.response, id };
      members.set('response', withMembers(response, { id }));
    }
    return namedEvent(joinMembers(members), { type });
  }

  private opening(): string {
    if (this.response) return '';
    const { jobId: id, model } = this.origin;
    this.hasOpened = true;
    this.response = { id, model, created_at: unixSeconds(now()), ...BLANK_RESPONSE, ...this.origin.echo };
    return this.own({ type: 'response.created', response: this.response });
  }

  private own(event: JsonObject): string {
    this.isRenumbering = true;
    return namedEvent(JSON.stringify({ ...event, sequence_number: this.nextSequence++ }), event);
  }
}
