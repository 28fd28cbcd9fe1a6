// From the flags to what is compared: each model or provider, with each wording.
import { type Candidate, TRIAL_LIMITS, UsageError } from '@sluice/contracts';
import type { Api } from '../run/api.js';
import { type CompareFlags, type Wording, WORDING_FLAGS } from './flags.js';

const NAME_LENGTH = 100;

export interface Lineup {
  wordings: Wording[];
  /** `wording` is a place among those. The first is the baseline. */
  candidates: (Candidate & { wording: number })[];
}

function listIn(text: string | undefined): string[] {
  return [...new Set(text?.split(',').map((name) => name.trim()))].filter(Boolean);
}

async function answerersOf(api: Api, flags: CompareFlags): Promise<Candidate[]> {
  const [models, providers] = [listIn(flags.models), listIn(flags.providers)];
  const [model] = models;
  if (model === undefined) throw new UsageError('Name the models, as in --models openai/gpt-4o,general.');
  if (providers.length === 0) return models.map((one) => ({ model: one }));
  if (models.length > 1)
    throw new UsageError('--providers compares the providers of one model, but --models names several.');
  const tags = providers.includes('all') ? await api.providersOf(model) : providers;
  if (tags.length === 0) throw new UsageError(`No provider is listed for ${model}.`);
  return tags.map((provider) => ({ model, provider }));
}

function wordingsOf(flags: CompareFlags): { wording: Wording; name?: string }[] {
  const first: Wording = Object.fromEntries(WORDING_FLAGS.map((flag) => [flag, flags[flag]?.[0]]));
  const [varied, also] = WORDING_FLAGS.filter((flag) => new Set(flags[flag]).size > 1);
  if (varied === undefined) return [{ wording: first }];
  if (also !== undefined) throw new UsageError(`Repeat --${varied} or --${also}, not both.`);
  return [...new Set(flags[varied])].map((text, at) => ({
    wording: { ...first, [varied]: text },
    name: varied === 'template' ? text : `${varied}-${at + 1}`,
  }));
}

export async function lineupOf(api: Api, flags: CompareFlags): Promise<Lineup> {
  const [wordings, answerers] = [wordingsOf(flags), await answerersOf(api, flags)];
  const candidates = answerers.flatMap((answerer) =>
    wordings.map(({ name }, wording) => {
      const full = name && answerers.length > 1 ? `${answerer.provider ?? answerer.model}+${name}` : name;
      return { ...answerer, wording, name: full?.slice(-NAME_LENGTH) };
    }),
  );
  if (candidates.length > TRIAL_LIMITS.candidates)
    throw new UsageError(
      `That makes ${candidates.length} candidates, and a trial may have ${TRIAL_LIMITS.candidates}.`,
    );
  return { wordings: wordings.map(({ wording }) => wording), candidates };
}
