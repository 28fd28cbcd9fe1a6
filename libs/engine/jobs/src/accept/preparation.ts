import { Injectable } from '@nestjs/common';
import {
  badRequest,
  type Caller,
  impliedTags,
  type Lane,
  mergeTags,
  metadataIn,
  type Reach,
  type ResponseState,
  type Tags,
} from '@sluice/contracts';
import {
  Documents,
  type PrepareOptions,
  type Prompt,
  Prompts,
  type SentRequest,
  type SizeListener,
} from '@sluice/prompts';
import { LanePlanner, Planner } from '@sluice/routing';
import type { NewJob, Preview } from '../state/new-job.js';

/** Who asks, and what they say beside the request. For a line or a step, that comes from its batch or run. */
export interface Sender {
  caller: Caller;
  /** The stored responses that the request may continue. */
  reach: Reach;
  /** For the upstream, as JSON text. */
  headers?: string | null;
  /** The request's own tags replace `defaultTags`, and are replaced by `tags`. */
  defaultTags?: Tags;
  tags?: Tags;
  /** With none, the route's or the department's applies. */
  lane?: Lane | null;
  validateOutput?: boolean | null;
}

export interface HistoryOptions {
  isBackground?: boolean;
  /** Is told how many stored bytes are about to be read, and may wait for room for them. */
  reserve?: (bytes: number) => Promise<void>;
  onSize?: SizeListener;
}

/** A request that refers to no other, and so can be held for and sent anywhere. */
export interface Continuation {
  prompt: Prompt;
  /** Absent if there is nothing to keep. */
  state?: ResponseState;
}

/** Fills in the stored responses that a request refers to. A process in which nothing provides it does not start. */
export abstract class Histories {
  abstract unfold(prompt: Prompt, caller: Caller, reach: Reach, options: HistoryOptions): Promise<Continuation>;
}

/** The same for the earlier video that a request continues. */
export abstract class VideoHistories extends Histories {}

export interface PreparationOptions extends PrepareOptions, HistoryOptions {
  /** Somebody can read the answer as it comes. */
  mayStream?: boolean;
  /** Moves the request's media to files, and gives it without them. */
  detachMedia?: (prompt: Prompt) => Promise<Prompt>;
}

/** What a job takes from its request, whichever way that came. */
export type PreparedJob = Pick<NewJob, 'endpoint' | 'model' | 'request' | 'template' | 'tags' | 'lane'>;

export interface Prepared extends Continuation, Preview {
  job: PreparedJob;
}

export function tagsOf({ endpoint, request }: Prompt, { defaultTags, tags }: Sender): string | undefined {
  return mergeTags(defaultTags, impliedTags(request), metadataIn(endpoint, request), tags);
}

/** The one way from a request to a job, for a call, a job, a batch's line and a run's step. What could never run is refused. */
@Injectable()
export class Preparation {
  constructor(
    private readonly prompts: Prompts,
    private readonly histories: Histories,
    private readonly videoHistories: VideoHistories,
    private readonly documents: Documents,
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
  ) {}

  /** Its template and its history are filled in, it is checked and redacted, and its files are looked up. */
  async fillIn(sent: SentRequest, { caller, reach }: Sender, options: PreparationOptions): Promise<Continuation> {
    const histories = sent.endpoint === '/v1/videos' ? this.videoHistories : this.histories;
    const own = await this.prompts.prepare(sent, caller.department, options);
    const whole = await histories.unfold(own, caller, reach, options);
    const documents = await this.documents.of(whole.prompt, caller, reach);
    return documents ? { ...whole, prompt: { ...whole.prompt, documents } } : whole;
  }

  async prepare(sent: SentRequest, sender: Sender, options: PreparationOptions): Promise<Prepared> {
    const { caller, headers, validateOutput } = sender;
    const { prompt: whole, state } = await this.fillIn(sent, sender, options);
    const prompt = options.detachMedia ? await options.detachMedia(whole) : whole;
    const { endpoint, request, requestText, template } = prompt;
    if (request.stream && !options.mayStream) {
      const param = `${sent.within ?? 'body'}.stream`;
      throw badRequest('invalid_request', `${param}: A job cannot stream. POST ${endpoint} can.`, param);
    }
    const { routing, plan } = await this.planner.preview({
      endpoint,
      request,
      requestText,
      caller,
      headers,
      validateOutput,
      documents: prompt.documents,
    });
    const lane = (sender.lane ?? this.lanes.defaultLane(routing)) === 'economy' ? 'economy' : undefined;
    const tags = tagsOf(prompt, sender);
    return {
      prompt,
      state,
      routing,
      plan,
      job: { endpoint, model: request.model, request: requestText, template, tags, lane },
    };
  }
}
