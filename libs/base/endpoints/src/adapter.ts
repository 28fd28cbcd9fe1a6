import type { Fault, InferenceRequest, JsonObject } from '@sluice/contracts';
import type { Dialect } from './error-bodies.js';

/** What decides the cost of a request, apart from its size. */
export interface Bounds {
  /** The items that can hold media. */
  messages: unknown[];
  output?: OutputBounds;
  /** Input that is billed more often than it is sent. */
  repeatedBytes?: number;
  searchUnits?: number;
}

export interface OutputBounds {
  /** Zero if the caller gave none, and infinite if it gave one that may limit nothing. */
  capTokens: number;
  isCapZero: boolean;
  choices: number;
  reasoningTokens: number;
  predictedTokens: number;
}

/** The counts in an upstream's `usage`, not yet checked. `prompt` includes what was cached. */
export type TokenCounts = Partial<Record<'prompt' | 'completion' | 'cached' | 'cacheWrite' | 'reasoning', unknown>>;

/** What one choice says. A choice that calls a tool or refuses has none. */
export interface AnswerText {
  text: string;
  /** The model did not stop by itself. */
  isCutOff: boolean;
  replace: (text: string) => void;
}

export interface StreamStep {
  /** What the event says of the whole call, in the shape of an answer: its id, model, usage or error. */
  about: JsonObject;
  hasOutput?: boolean;
  isLast?: boolean;
}

/** Puts one stream's events together as the single answer that says the same. */
export interface StreamReader {
  add(event: JsonObject, json: string): StreamStep;
  /** Takes an event that is the last one again with another text, without parsing it. False for any other. */
  addLikeLast?(json: string): boolean;
  /** Whether the answer is whole, for a stream that has stopped with no last event. */
  isWhole?(sawDone: boolean): boolean;
  answer(): JsonObject;
}

/** Makes one stream what its format describes, before anything reads it. So what is stored is what was streamed. */
export interface StreamMender {
  /** Changes an event's text before it is parsed. */
  respell?(json: string): string;
  /** Changes the event in place, and says whether it did. */
  mend(event: JsonObject): boolean;
  /** The event that a whole stream has left out at its end, if any. */
  closing?(sawDone: boolean): JsonObject | undefined;
}

export interface StreamOrigin {
  jobId: string;
  model: string;
  dialect: Dialect;
  /** For a response: the fields that Sluice has acted on itself, and whether it is stored. */
  echo?: JsonObject;
  isStored?: boolean;
}

/** Gives the text of one stream, as its caller reads it. */
export interface StreamWriter {
  events(jsons: string[]): string;
  keepAlive(): string;
  end(): string;
  /** `lastEvents` are the upstream's own, if it reported the failure in its stream. */
  failure(fault: Fault, lastEvents?: string[]): string;
}

export interface StreamFormat {
  reader(): StreamReader;
  mender(hasQuirks: boolean): StreamMender | undefined;
  /** A stored answer as a stream's events. */
  replay(answer: JsonObject): JsonObject[];
  writer(stream: StreamOrigin): StreamWriter;
  /** Its clients act on a failure in a stream otherwise than on an HTTP error, so the one is never made the other. */
  keepsFailureInStream?: boolean;
}

/** What Sluice has put in a request unasked. */
export interface Additions {
  user: string | undefined;
  capTokens: number | undefined;
  streamUsage: boolean;
}

/** For the endpoints at which a model writes. */
export interface Writing {
  capField: string;
  stream: StreamFormat;
  /** An answer, or a stream's event, as it would be without the additions. An event can be left out. */
  conceal?(json: string, additions: Additions): string[];
  /** For a server with quirks. Undefined if the answer is as its format describes. */
  mendAnswer?(json: string): string;
  /** Set if the request asks for JSON. */
  wantedJson(request: InferenceRequest): { schema?: unknown } | undefined;
  textsOf(answer: JsonObject): AnswerText[];
  finishReasons(answer: JsonObject): unknown[];
}

/** For the endpoints that take or give bytes, and are not priced as text is. */
export interface Media {
  kind: 'speech' | 'transcription' | 'image' | 'video';
  /** At OpenRouter. */
  path: string;
  /** The provider preferences that OpenRouter honours there. */
  preferences: string[];
  /** The top-level changes that turn OpenAI's fields into OpenRouter's. */
  translate(request: InferenceRequest): JsonObject;
}

/** All that Sluice knows of one endpoint. Everything else on a job's path is the same for all. */
export interface Adapter {
  /** Set for a call that is not made again if the upstream may have taken it. Its job then ends with this. */
  faultIfInDoubt?: Fault;
  /** Its name in traces. */
  operation: string;
  takesUser: boolean;
  bounds(request: InferenceRequest): Bounds;
  tokensIn(usage: JsonObject): TokenCounts;
  /** The error inside an HTTP 200, if there is one. */
  errorIn(answer: JsonObject): unknown;
  isEmpty(answer: JsonObject): boolean;
  writing?: Writing;
  media?: Media;
}
