import { randomUUID } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bill, BilledCall } from './bill.js';
import { chatUsage } from './dialects/chat.js';
import type { Charge, Dialect, Speaker } from './dialects/dialect.js';
import { DIALECTS } from './dialects/dialects.js';
import { messagesError } from './dialects/messages.js';
import { errorOf, type Failure, failureOf, type Fault, SUCCESSFUL_KINDS } from './faults.js';
import { type Output, outputOf } from './outputs.js';
import type { SimulatedRequest } from './requests/request.js';
import type { Placement } from './routing/placement.js';
import { costNanosOf } from './routing/rates.js';
import { worstBill } from './routing/worst-bill.js';
import type { SimulatorSettings } from './settings.js';

const KEEP_ALIVE = '\n         \n';
const KEEP_ALIVE_COMMENT = ': OPENROUTER PROCESSING\n\n';
const UNBILLED_KINDS: Fault['kind'][] = ['error_in_200', 'error_in_choice', 'empty'];
const CHUNKS_BEFORE_A_FAULT = 3;

export function errorBody(path: string, failure: Failure): object {
  return path === '/messages' ? messagesError(failure) : { error: errorOf(failure) };
}

export interface CallContext {
  path: string;
  key: string;
  request: SimulatedRequest;
  response: ServerResponse;
  placement: Placement;
  fault: Fault | undefined;
  latencyMs: number;
  settings: SimulatorSettings;
  bill: Bill;
  /** Resolves when the simulator is not paused. */
  resumed: () => Promise<unknown> | undefined;
}

/** One call that a provider has accepted. */
export class Call {
  private readonly speaker: Speaker;
  private readonly kind: Fault['kind'] | undefined;

  constructor(private readonly context: CallContext) {
    const { request, placement, fault } = context;
    this.speaker = {
      id: `gen-${randomUUID()}`,
      model: placement.offer.model.id,
      provider: placement.offer.provider,
      choices: request.writing?.choices ?? 1,
      promptTokens: placement.promptTokens,
      echo: request.writing?.echo,
      serviceTier: placement.offer.tier ?? undefined,
    };
    this.kind = fault && SUCCESSFUL_KINDS.includes(fault.kind) ? undefined : fault?.kind;
  }

  async answer(): Promise<void> {
    const { path, request, placement, response, settings, fault, latencyMs } = this.context;
    const { writing } = request;
    const dialect = DIALECTS[path]?.(this.speaker);
    const output = writing && outputOf(writing, placement, settings, fault);
    if (this.kind === 'reset') {
      this.charge(output?.pieces.length ?? 0);
      response.destroy();
      return;
    }
    // The status is sent as soon as a provider accepts, before it is known how the call will end.
    const type = writing?.stream ? 'text/event-stream' : 'application/json';
    response.writeHead(200, { 'content-type': type, 'x-generation-id': this.speaker.id });
    const keepAlive = type === 'application/json' ? KEEP_ALIVE : KEEP_ALIVE_COMMENT;
    response.write(keepAlive);
    if (latencyMs > 0) await sleep(latencyMs);
    const thinkingMs = fault?.ms ?? settings.thinkingMs;
    if (thinkingMs > 0) await this.think(thinkingMs, keepAlive);
    await this.context.resumed();
    if (this.kind && UNBILLED_KINDS.includes(this.kind)) this.context.bill.remember(this.generation(0, 0));
    await (dialect && output && writing.stream ? this.stream(dialect, output) : this.whole(dialect, output));
  }

  /** Ends early if the caller hangs up. */
  private async think(thinkingMs: number, keepAlive: string): Promise<void> {
    const { response, settings } = this.context;
    const beat =
      settings.keepAliveMs > 0 ? setInterval(() => response.write(keepAlive), settings.keepAliveMs) : undefined;
    const thought = new AbortController();
    await Promise.race([sleep(thinkingMs, undefined, { signal: thought.signal }), this.hungUp()]);
    thought.abort();
    clearInterval(beat);
  }

  /** Hanging up saves nothing here: the whole answer is billed. */
  private async whole(dialect: Dialect | undefined, output: Output | undefined): Promise<void> {
    const { path, response, fault = {} } = this.context;
    if (this.kind === 'error_in_200') return void response.end(JSON.stringify(errorBody(path, failureOf(fault))));
    if (this.kind === 'empty' || this.kind === 'error_in_choice') {
      const error = this.kind === 'empty' ? undefined : failureOf(fault);
      return void response.end(
        JSON.stringify(
          dialect?.whole({ pieces: error ? ['This is'] : [], finishReason: 'stop' }, { error }) ?? {
            error: error && errorOf(error),
          },
        ),
      );
    }
    if (this.kind === 'hang') await this.hungUp();
    const charge = this.charge(output?.pieces.length ?? 0);
    const text = JSON.stringify((output && dialect?.whole(output, { charge })) ?? this.list(charge));
    if (this.kind === 'cut') response.write(text.slice(0, 40), () => response.destroy());
    else response.end(text);
  }

  private list(charge: Charge): object {
    const { request } = this.context;
    const { id, model, provider } = this.speaker;
    const usage = request.product === 'rerank' ? { search_units: 1, cost: charge.costUsd } : chatUsage(charge);
    return { id, model, provider, ...request.list?.(), usage };
  }

  /** Hanging up ends the billing at the last chunk sent. */
  private async stream(dialect: Dialect, whole: Output): Promise<void> {
    const { response, settings, fault = {} } = this.context;
    const send = (event: { type?: string }): void => {
      const name = dialect.namesEvents ? `event: ${event.type ?? ''}\n` : '';
      response.write(`${name}data: ${JSON.stringify(event)}\n\n`);
    };
    const isSilent = this.kind === 'error_in_200' || this.kind === 'empty';
    const output = {
      ...whole,
      pieces: whole.pieces.slice(0, isSilent ? 0 : this.kind ? CHUNKS_BEFORE_A_FAULT : undefined),
    };
    dialect.opening(output).forEach(send);
    let sent = 0;
    for (const piece of output.pieces) {
      if (response.destroyed) break;
      send(dialect.piece(output, piece, sent++ === 0));
      if (settings.chunkDelayMs > 0) await sleep(settings.chunkDelayMs);
    }
    if (this.kind === 'hang') await this.hungUp();
    if (isSilent || this.kind === 'error_in_choice') {
      dialect.closing(output, this.kind === 'empty' ? {} : { error: failureOf(fault) }).forEach(send);
    } else {
      const charge = this.charge(sent);
      if (this.kind === 'cut') return void response.write(KEEP_ALIVE_COMMENT, () => response.destroy());
      if (this.kind === 'no_done') return void response.end();
      dialect.closing(output, { charge }).forEach(send);
    }
    response.end('data: [DONE]\n\n');
  }

  private async hungUp(): Promise<void> {
    const { response } = this.context;
    if (!response.destroyed) await new Promise((resolve) => response.once('close', resolve));
  }

  private generation(completionTokens: number, costNanos: number): BilledCall {
    const { key, response } = this.context;
    const { id, model, provider, promptTokens } = this.speaker;
    const cancelled = response.destroyed;
    return { id, key, model, provider, promptTokens, completionTokens, costNanos, cancelled, endedAtMs: Date.now() };
  }

  /** Puts the call on the bill. */
  private charge(tokensPerChoice: number): Charge {
    const { request, placement, bill, settings } = this.context;
    const worst = settings.billsMost && request.writing ? worstBill(request, placement) : undefined;
    const { promptTokens = placement.promptTokens, completionTokens = tokensPerChoice * this.speaker.choices } =
      worst ?? {};
    const listedNanos =
      worst?.costNanos ?? costNanosOf(placement.rates, promptTokens, completionTokens, request.product === 'rerank');
    const costNanos = listedNanos + Math.round(settings.unlistedFeeUsd * 1e9);
    bill.add(this.generation(completionTokens, costNanos));
    const promptCostNanos = Math.round(promptTokens * placement.rates.promptNanos);
    return {
      promptTokens,
      completionTokens,
      costUsd: costNanos / 1e9,
      promptCostUsd: promptCostNanos / 1e9,
      completionCostUsd: (costNanos - promptCostNanos) / 1e9,
    };
  }
}
