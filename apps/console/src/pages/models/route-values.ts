import type { Schemas } from '../../api';
import { numberIn, textOf, unlessEmpty } from '../../format';
import { faultAt } from '../../forms/form';

type Definition = Schemas['RouteDefinition'];
type Provider = NonNullable<Definition['provider']>;
type Rule = NonNullable<Definition['rules']>[number];

export type ConditionName = keyof Rule['when'];

/** A number or a yes is a text here, and a condition that is not used is left out. */
export interface RuleValues {
  name?: string;
  when: Partial<Record<ConditionName, string | string[]>>;
  models: string[];
}

/** A route as its form holds it, with the API's names wherever a fault can name one. */
export interface RouteValues {
  name: string;
  models: string[];
  rules: RuleValues[];
  defaults: Record<string, string>;
  caps: Record<string, string>;
  max_price: { prompt: string; completion: string };
  provider: Record<'order' | 'only' | 'ignore', string[]> & { sort: string; zdr: boolean; forbidsTraining: boolean };
  validate_output: boolean;
  lane: string;
  hedge_after_ms: string;
  cache_ttl_seconds: string;
  prompt_cache: string;
  split: string[];
  /** By `weightName`. */
  weights: Record<string, string | undefined>;
  shadow: { model: string; percent: string; budget: string };
  redact: Record<string, string | undefined>;
}

export const PARAMETERS = { max_tokens: 'longest answer (tokens)', temperature: 'temperature' };

/** A dot or a bracket in a field's name would be read as a path. */
export function weightName(model: string): string {
  return `of${model.replace(/[^a-z\d]/gi, (sign) => `_${sign.charCodeAt(0)}_`)}`;
}

function mapValues<From, To>(pairs: Record<string, From | undefined>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(
    Object.entries(pairs).flatMap(([name, value]) => (value === undefined ? [] : [[name, change(value)]])),
  );
}

function unlessBlank<Value extends object>(value: Value): Value | undefined {
  return Object.values(value).some((member) => member !== undefined) ? value : undefined;
}

export function routeValues(route?: Schemas['Route']): RouteValues {
  const { provider, shadow, split = [], max_price: price } = route ?? {};
  const numbers = (own: Record<string, unknown> = {}): Record<string, string> =>
    Object.fromEntries(Object.keys(PARAMETERS).map((name) => [name, textOf(own[name] as number | undefined)]));
  return {
    name: route?.id ?? '',
    models: route?.models ?? [],
    rules: (route?.rules ?? []).map((rule) => ({
      ...rule,
      when: mapValues(rule.when, (value) => (Array.isArray(value) ? value : String(value))),
    })),
    defaults: numbers(route?.defaults),
    caps: numbers(route?.caps),
    max_price: { prompt: textOf(price?.prompt), completion: textOf(price?.completion) },
    provider: {
      ...{ order: provider?.order ?? [], only: provider?.only ?? [], ignore: provider?.ignore ?? [] },
      ...{
        sort: provider?.sort ?? '',
        zdr: provider?.zdr ?? false,
        forbidsTraining: provider?.data_collection === 'deny',
      },
    },
    validate_output: route?.validate_output ?? false,
    lane: route?.lane ?? '',
    hedge_after_ms: textOf(route?.hedge_after_ms),
    cache_ttl_seconds: textOf(route?.cache_ttl_seconds),
    prompt_cache: textOf(route?.prompt_cache?.min_tokens),
    split: split.map(({ model }) => model),
    weights: Object.fromEntries(split.map(({ model, weight }) => [weightName(model), String(weight)])),
    shadow: { model: shadow?.model ?? '', percent: textOf(shadow?.percent), budget: shadow?.budget ?? '' },
    redact: { ...route?.redact },
  };
}

function ruleOf({ when, ...rule }: RuleValues): Rule {
  const read = (value: string | string[]): unknown =>
    Array.isArray(value) ? value : /^(true|false)$/.test(value) ? value === 'true' : Number(value);
  return { ...rule, when: mapValues(when, read) };
}

/** What the form has no field for is kept as it was. */
export function definitionOf(values: RouteValues, route?: Schemas['Route']): Definition {
  const { provider, shadow, max_price: price } = values;
  if ((price.prompt === '') !== (price.completion === ''))
    throw faultAt(`max_price.${price.prompt === '' ? 'prompt' : 'completion'}`, 'Give both prices, or neither.');
  if (shadow.model !== '' && shadow.budget === '') throw faultAt('shadow.budget', 'Choose the budget that pays.');
  const isPlain = route?.provider?.data_collection === 'allow';
  return {
    ...route,
    models: values.models,
    rules: unlessEmpty(values.rules.map(ruleOf)),
    defaults: unlessBlank({ ...route?.defaults, ...mapValues(values.defaults, numberIn) }),
    caps: unlessBlank({ ...route?.caps, ...mapValues(values.caps, numberIn) }) as Definition['caps'],
    max_price: price.prompt === '' ? undefined : price,
    provider: unlessBlank<Provider>({
      ...route?.provider,
      ...{ order: unlessEmpty(provider.order), only: unlessEmpty(provider.only), ignore: unlessEmpty(provider.ignore) },
      sort: unlessEmpty(provider.sort) as Provider['sort'],
      zdr: provider.zdr || undefined,
      data_collection: provider.forbidsTraining ? 'deny' : isPlain ? 'allow' : undefined,
    }),
    validate_output: values.validate_output || undefined,
    lane: unlessEmpty(values.lane) as Definition['lane'],
    hedge_after_ms: numberIn(values.hedge_after_ms),
    cache_ttl_seconds: numberIn(values.cache_ttl_seconds),
    prompt_cache:
      values.prompt_cache === '' ? undefined : { ...route?.prompt_cache, min_tokens: Number(values.prompt_cache) },
    split: unlessEmpty(
      values.split.map((model) => ({ model, weight: numberIn(values.weights[weightName(model)] ?? '') ?? 1 })),
    ),
    shadow: shadow.model === '' ? undefined : { ...shadow, percent: numberIn(shadow.percent) },
    redact: unlessBlank(mapValues(values.redact, unlessEmpty)),
  };
}
