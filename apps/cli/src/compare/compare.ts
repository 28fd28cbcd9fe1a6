import { Environment } from '@sluice/config';
import {
  asObject,
  type Endpoint,
  type InferenceRequest,
  isObject,
  isTemplateCall,
  type JsonObject,
  tryParseJson,
  UsageError,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { Helpers } from '@sluice/runtime';
import { OutputValidation, wantsJson } from '@sluice/prompts/validation';
import { Api } from '../run/api.js';
import { openInput } from '../run/inputs.js';
import type { Input, InputFlags } from '../run/source.js';
import { type Flaw, tableOf, Tally } from './tally.js';

const MAX_INPUTS = 10_000;

export interface CompareFlags extends InputFlags {
  models: string;
  providers?: string;
  concurrency: number;
  timeoutSeconds: number;
}

interface Candidate {
  model: string;
  provider?: string;
  tally: Tally;
}

function listIn(text: string | undefined): string[] {
  return [...new Set(text?.split(',').map((name) => name.trim()))].filter(Boolean);
}

export async function compare(path: string, values: CompareFlags): Promise<number> {
  const { concurrency, timeoutSeconds } = values;
  const models = listIn(values.models);
  if (models.length === 0) throw new UsageError('Name the models, as in --models openai/gpt-4o,general.');
  const api = new Api(new Environment(process.env));
  const input = await openInput(path, { ...values, model: models[0] }, api);
  const bodies = await bodiesOf(input, path);
  const candidates = await candidatesOf(api, models, listIn(values.providers));

  console.error(
    `Running ${bodies.length} inputs on each of ${candidates.length} ${values.providers ? 'providers' : 'models'}.`,
  );
  const helpers = new Helpers(2);
  const trial = new Trial(api, new OutputValidation(helpers), input.endpoint, timeoutSeconds);
  // Input by input, so that all candidates meet the same moments of the day.
  const turns = bodies.flatMap((body) => candidates.map((candidate) => ({ body, candidate }))).values();
  const work = async (): Promise<void> => {
    for (const { body, candidate } of turns) await trial.run(body, candidate);
  };
  await Promise.all(Array.from({ length: concurrency }, work)).finally(() => helpers.close());

  console.log(tableOf(candidates.map(({ tally }) => tally)));
  for (const { tally } of candidates) {
    if (tally.firstError !== undefined)
      console.error(`The first error of ${tally.name}: ${JSON.stringify(tally.firstError)}`);
  }
  return 0;
}

/** The whole file is read before any money is spent. */
async function bodiesOf(input: Input, path: string): Promise<JsonObject[]> {
  const bodies: JsonObject[] = [];
  let number = 1;
  for await (const text of input.requests()) {
    for (const [index, line] of text.split('\n').entries()) {
      if (index > 0) number++;
      if (line.trim() === '') continue;
      const { body } = asObject(tryParseJson(line));
      if (!isObject(body)) throw new UsageError(`${path}, line ${number}: The line must be a JSON object with a body.`);
      if (bodies.push(body) > MAX_INPUTS)
        throw new UsageError(`${path} has more than ${MAX_INPUTS} inputs: compare on a sample.`);
    }
  }
  if (bodies.length === 0) throw new UsageError(`${path} holds no requests.`);
  return bodies;
}

async function candidatesOf(api: Api, models: string[], providers: string[]): Promise<Candidate[]> {
  if (providers.length === 0) return models.map((model) => ({ model, tally: new Tally(model) }));
  const [model = ''] = models;
  if (models.length > 1)
    throw new UsageError('--providers compares the providers of one model, but --models names several.');
  const tags = providers.includes('all') ? await api.providersOf(model) : providers;
  return tags.map((provider) => ({ model, provider, tally: new Tally(provider) }));
}

class Trial {
  private readonly templates = new Map<string, JsonObject>();

  constructor(
    private readonly api: Api,
    private readonly validation: OutputValidation,
    private readonly endpoint: Endpoint,
    private readonly timeoutSeconds: number,
  ) {}

  async run(given: JsonObject, { model, provider, tally }: Candidate): Promise<void> {
    const only =
      provider === undefined
        ? {}
        : { provider: { ...asObject(given.provider), only: [provider], allow_fallbacks: false } };
    // Fallbacks would answer in the candidate's place.
    const body = { ...given, ...only, model, models: undefined, fallbacks: undefined, stream: undefined };
    const { attempts, result, error } = await this.api.call(this.endpoint, body, this.timeoutSeconds);
    const ended = attempts.filter((attempt) => attempt.finished_at !== null);
    tally.add(ended, result ? await this.flawIn(result, body) : undefined);
    if (error && (ended.length === 0 || ended.length < attempts.length)) tally.addRefusal(error.message);
  }

  private async flawIn(result: JsonObject, body: JsonObject): Promise<Flaw | undefined> {
    const { endpoint } = this;
    if (ADAPTERS[endpoint].writing?.textsOf(result).some(({ text }) => text.trim() === '')) return 'empty';
    const request = {
      ...(isTemplateCall(body) && (await this.templateBody(String(body.template)))),
      ...body,
    } as InferenceRequest;
    const asked = { endpoint, request, caller: { department: '' } };
    if (!wantsJson(asked)) return undefined;
    return (await this.validation.validate(asked, JSON.stringify(result), { mayRepair: false })).fault && 'invalid';
  }

  private async templateBody(reference: string): Promise<JsonObject> {
    const body = this.templates.get(reference) ?? (await this.api.template(reference)).body;
    this.templates.set(reference, body);
    return body;
  }
}
