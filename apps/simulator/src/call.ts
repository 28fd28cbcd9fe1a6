import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bill } from './bill.js';
import { errorOf, type Fault } from './faults.js';
import { chatOutput, embeddingsOf, type Output } from './outputs.js';
import { countTokens, type Offer, type SimulatedRequest } from './requests.js';
import type { SimulatorSettings } from './settings.js';

const KEEP_ALIVE = '\n         \n';
const CHUNKS_BEFORE_A_FAULT = 3;

export interface CallContext {
  request: SimulatedRequest;
  response: ServerResponse;
  offer: Offer;
  fault: Fault | undefined;
  settings: SimulatorSettings;
  bill: Bill;
  /** Resolves when the simulator is not paused. */
  resumed: () => Promise<unknown> | undefined;
}

/** One call that a provider has accepted. */
export class Call {
  private readonly id = `gen-${randomUUID()}`;
  private readonly promptTokens: number;
  private readonly choices: number[];
  private readonly kind: Fault['kind'] | undefined;
  private readonly hungUp: Promise<unknown>;

  constructor(private readonly context: CallContext) {
    const { request, response, fault } = context;
    this.promptTokens =
      countTokens(request.messages ?? request.input) + (request.tools ? countTokens(request.tools) : 0);
    this.choices = Array.from({ length: request.n ?? 1 }, (_, index) => index);
    this.kind = fault?.kind;
    this.hungUp = new Promise((resolve) => response.once('close', resolve));
  }

  async answer(embeds: boolean): Promise<void> {
    const { request, response, settings } = this.context;
    const output = embeds ? undefined : chatOutput(request, settings.outputTokens);
    if (this.kind === 'reset') {
      this.charge(output?.pieces.length ?? 0);
      response.destroy();
      return;
    }
    // The status is sent as soon as a provider accepts, before it is known how the call will end.
    const type = output && request.stream ? 'text/event-stream' : 'application/json';
    response.writeHead(200, { 'content-type': type, 'x-generation-id': this.id });
    response.write(type === 'application/json' ? KEEP_ALIVE : ': OPENROUTER PROCESSING\n\n');
    if (settings.latencyMs > 0) await sleep(settings.latencyMs);
    await this.context.resumed();
    await (output && request.stream ? this.stream(output) : this.whole(output));
  }

  /** Hanging up saves nothing here: the whole answer is billed. */
  private async whole(output: Output | undefined): Promise<void> {
    const { request, response, fault = {} } = this.context;
    const head = this.head(output ? 'chat.completion' : 'list');
    if (this.kind === 'error_in_200') return void response.end(JSON.stringify({ error: errorOf(fault) }));
    if (this.kind === 'empty' || this.kind === 'error_in_choice') {
      const ending =
        this.kind === 'empty' ? { finish_reason: null } : { finish_reason: 'error', error: errorOf(fault) };
      const message = { role: 'assistant', content: this.kind === 'empty' ? '' : 'This is' };
      return void response.end(JSON.stringify({ ...head, choices: [{ index: 0, message, ...ending }] }));
    }
    if (this.kind === 'hang') await this.hungUp;
    const usage = this.charge(output?.pieces.length ?? 0);
    const choices = this.choices.map((index) => {
      return (
        output && { index, message: this.say(output, output.pieces.join(''), true), finish_reason: output.finishReason }
      );
    });
    const text = JSON.stringify({ ...head, ...(output ? { choices } : { data: embeddingsOf(request) }), usage });
    if (this.kind === 'cut') response.write(text.slice(0, 40), () => response.destroy());
    else response.end(text);
  }

  /** Hanging up ends the billing at the last chunk sent. */
  private async stream(output: Output): Promise<void> {
    const { response, settings, fault = {} } = this.context;
    const head = this.head('chat.completion.chunk');
    const send = (delta: object, finishReason: string | null, rest: object = {}): void => {
      const choices = this.choices.map((index) => ({ index, delta, finish_reason: finishReason }));
      response.write(`data: ${JSON.stringify({ ...head, choices, ...rest })}\n\n`);
    };
    const isSilent = this.kind === 'error_in_200' || this.kind === 'empty';
    const pieces = output.pieces.slice(0, isSilent ? 0 : this.kind ? CHUNKS_BEFORE_A_FAULT : undefined);
    let sent = 0;
    for (const piece of pieces) {
      if (response.destroyed) break;
      send(this.say(output, piece, sent++ === 0, { index: 0 }), null);
      if (settings.chunkDelayMs > 0) await sleep(settings.chunkDelayMs);
    }
    if (this.kind === 'hang') await this.hungUp;
    if (isSilent || this.kind === 'error_in_choice') {
      const isEmpty = this.kind === 'empty';
      send({ content: '' }, isEmpty ? null : 'error', isEmpty ? {} : { error: errorOf(fault) });
    } else {
      const usage = this.charge(sent);
      if (this.kind === 'cut') return void response.write(': OPENROUTER PROCESSING\n\n', () => response.destroy());
      if (this.kind === 'no_done') return void response.end();
      send({ content: '' }, output.finishReason);
      send({ content: '' }, output.finishReason, { usage });
    }
    response.end('data: [DONE]\n\n');
  }

  private say({ toolName }: Output, text: string, isFirst: boolean, place: object = {}): object {
    if (toolName === undefined) return { role: 'assistant', content: text };
    const call = isFirst
      ? { id: `call_${this.id.slice(-12)}`, type: 'function', function: { name: toolName, arguments: text } }
      : { function: { arguments: text } };
    return { role: 'assistant', content: null, tool_calls: [{ ...place, ...call }] };
  }

  private head(object: string): object {
    return {
      id: this.id,
      object,
      created: Math.floor(Date.now() / 1000),
      model: this.context.offer.model,
      provider: 'Simulator',
    };
  }

  /** Puts the call on the bill, and returns its `usage`. */
  private charge(tokensPerChoice: number): object {
    const { offer, bill, response } = this.context;
    const { id, promptTokens } = this;
    const completionTokens = tokensPerChoice * this.choices.length;
    const costNanos = promptTokens * offer.promptNanos + completionTokens * offer.completionNanos;
    bill.add({
      id,
      model: offer.model,
      promptTokens,
      completionTokens,
      costNanos,
      cancelled: response.destroyed,
      endedAtMs: Date.now(),
    });
    return {
      prompt_tokens: promptTokens,
      completion_tokens: completionTokens,
      total_tokens: promptTokens + completionTokens,
      prompt_tokens_details: { cached_tokens: 0 },
      completion_tokens_details: { reasoning_tokens: 0 },
      cost: costNanos / 1e9,
      is_byok: false,
      cost_details: { upstream_inference_cost: costNanos / 1e9 },
    };
  }
}
