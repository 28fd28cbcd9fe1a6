import type { Prices } from './rates.js';

/** What the catalogue says of a model, as far as it decides a hold. */
export interface Model {
  /** As it is sent upstream, with any suffix. */
  id: string;
  prices: Prices | undefined;
  contextTokens: number | undefined;
  maxOutputTokens: number | undefined;
}

export interface PricedModel extends Model {
  prices: Prices;
}

export type FindModel = (id: string) => Model | undefined;
