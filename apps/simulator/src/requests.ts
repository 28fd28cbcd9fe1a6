import { z } from 'zod';
import { Refusal } from './faults.js';
import { findModel, ROUTED_MODEL, type SimulatedModel } from './models.js';
import type { SimulatorSettings } from './settings.js';

const requestSchema = z.object({
  model: z.string(),
  models: z.array(z.string()).max(3).nullish(),
  stream: z.boolean().nullish(),
  messages: z.array(z.object({ role: z.string(), content: z.unknown().optional() })).optional(),
  input: z.union([z.string(), z.array(z.unknown())]).optional(),
  max_tokens: z.number().nullish(),
  max_completion_tokens: z.number().nullish(),
  n: z.number().int().min(1).max(128).nullish(),
  dimensions: z.number().int().min(1).max(4096).nullish(),
  encoding_format: z.string().nullish(),
  tools: z
    .array(z.object({ function: z.object({ name: z.string(), parameters: z.unknown().optional() }).optional() }))
    .nullish(),
  tool_choice: z.unknown().optional(),
  response_format: z
    .object({ type: z.string(), json_schema: z.object({ schema: z.unknown().optional() }).nullish() })
    .nullish(),
  provider: z
    .object({
      max_price: z.object({ prompt: z.coerce.number().optional(), completion: z.coerce.number().optional() }).nullish(),
    })
    .nullish(),
});
export type SimulatedRequest = z.infer<typeof requestSchema>;

export interface Offer {
  model: string;
  promptNanos: number;
  completionNanos: number;
}

export function parseJson<Output>(text: string, schema: z.ZodType<Output>): Output {
  try {
    return schema.parse(JSON.parse(text));
  } catch (error) {
    const message = error instanceof z.ZodError ? z.prettifyError(error) : 'The body is not JSON';
    throw new Refusal({ status: 400, message });
  }
}

export function parseRequest(text: string): SimulatedRequest {
  return parseJson(text, requestSchema);
}

export function countTokens(value: unknown): number {
  return Math.ceil(Buffer.byteLength(JSON.stringify(value ?? '')) / 4);
}

/** The first of the request's models that exists and is within its `max_price`. */
export function chooseOffer(request: SimulatedRequest, embeds: boolean, settings: SimulatorSettings): Offer {
  const models = [request.model, ...(request.models ?? [])].map((name): SimulatedModel => {
    const model = findModel(name);
    if (!model || !!model.embeds !== embeds)
      throw new Refusal({ status: 400, message: `${name} is not a valid model ID` });
    return model.price ? model : ROUTED_MODEL;
  });
  const { prompt = Infinity, completion = Infinity } = request.provider?.max_price ?? {};
  for (const { id, price } of models) {
    const promptNanos = Math.round((price?.prompt ?? 0) * settings.priceFactor);
    const completionNanos = Math.round((price?.completion ?? 0) * settings.priceFactor);
    // The limit is in dollars for a million tokens.
    const isAffordable = promptNanos / 1000 <= prompt && completionNanos / 1000 <= completion;
    if (isAffordable && !settings.retiredModels.includes(id)) return { model: id, promptNanos, completionNanos };
  }
  throw new Refusal({ status: 404, message: 'No endpoints found that satisfy this request' });
}
