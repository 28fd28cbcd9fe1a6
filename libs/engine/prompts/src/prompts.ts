import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  asArray,
  asObject,
  type Endpoint,
  type InferenceRequest,
  isInLibrary,
  isTemplateCall,
  joinMembers,
  type JsonObject,
  notFound,
  REQUEST_SCHEMAS,
  type RequestDocuments,
  splitMembers,
  templateCallSchema,
  type TemplateView,
  validate,
  withMembers,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { Routes } from '@sluice/routing';
import { yieldIfLarge } from '@sluice/runtime';
import { redact } from './redaction.js';
import { referenceTo, render } from './rendering.js';
import { Templates } from './templates.js';

/** A request as its caller sent it. */
export interface SentRequest {
  endpoint: Endpoint;
  body: unknown;
  bodyText: string;
  /** The field that holds it, for errors. */
  within?: string;
}

export interface Prompt {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
  /** The name and version that it was made from. */
  template?: string;
  documents?: RequestDocuments;
}

/** Is told of each text that is made or read for a request, which has cost its time even if the request is then refused. */
export type SizeListener = (bytes: number) => void;

export interface PrepareOptions {
  /** Requests that share it get the same version of a template. */
  pinned?: Map<string, TemplateView>;
  onSize?: SizeListener;
}

/** OpenRouter takes a request that has `models` alone. These fields say the same with a `model`. */
function firstOfModels(body: unknown): JsonObject | undefined {
  const { model, models } = asObject(body);
  const [first, ...fallbacks] = asArray(models);
  if (model != null || first === undefined) return undefined;
  return { model: first, models: fallbacks.length > 0 ? fallbacks : undefined };
}

/** The one way from what a caller sends to what Sluice stores: fill in the template, check the format, redact. */
@Injectable()
export class Prompts {
  constructor(
    private readonly templates: Templates,
    private readonly routes: Routes,
    private readonly settings: Settings,
  ) {}

  async prepare(sent: SentRequest, department: string, { pinned, onSize }: PrepareOptions = {}): Promise<Prompt> {
    const { endpoint, within } = sent;
    const { body, bodyText, template } = isTemplateCall(sent.body)
      ? await this.fillIn(sent, department, pinned)
      : { body: sent.body, bodyText: sent.bodyText, template: undefined };
    onSize?.(bodyText.length);
    await yieldIfLarge(bodyText);
    const named = firstOfModels(body);
    const given = named ? { ...asObject(body), ...named } : body;
    const checked = validate(REQUEST_SCHEMAS[endpoint], given, within);
    // The check reorders fields. A worker must see the same request here as when it reads the text.
    const request = ADAPTERS[endpoint].media ? checked : ({ ...asObject(given) } as InferenceRequest);
    return this.redacted({ endpoint, request, requestText: named ? withMembers(bodyText, named) : bodyText, template });
  }

  /** A worker does this again, since the route may have changed, or a dead letter be replayed on another. */
  async redacted(prompt: Prompt): Promise<Prompt> {
    const { model } = prompt.request;
    const redaction = (await this.routes.resolve(model))?.redact;
    if (!redaction) return prompt;
    const requestText = await redact(prompt.requestText, redaction);
    await yieldIfLarge(requestText);
    return { ...prompt, requestText, request: { ...(JSON.parse(requestText) as InferenceRequest), model } };
  }

  private async fillIn(
    { body, bodyText, within }: SentRequest,
    department: string,
    pinned: Map<string, TemplateView> | undefined,
  ): Promise<{ body: unknown; bodyText: string; template: string }> {
    const { template: reference, variables } = validate(templateCallSchema, body, within);
    const template = pinned?.get(reference) ?? (await this.templates.cached(reference));
    if (!isInLibrary(template, [department])) throw notFound('template', reference, 'template');
    pinned?.set(reference, template);
    const own = [...splitMembers(bodyText)].filter(([name]) => name !== 'template' && name !== 'variables');
    const rendered = render(template, variables ?? {}, this.settings.maxBodyBytes);
    await yieldIfLarge(rendered);
    const text = joinMembers(new Map([...splitMembers(rendered), ...own]));
    return { body: JSON.parse(text), bodyText: text, template: referenceTo(template) };
  }
}
