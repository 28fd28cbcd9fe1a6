import type { Endpoint, Nanos } from '@sluice/contracts';
import type { Prices } from './rates.js';

/** What a model, or one provider of it, can read and write. */
export interface Capacity {
  contextTokens: number | undefined;
  maxOutputTokens: number | undefined;
  /** The request's fields that it takes, if the catalogue says. */
  parameters?: string[];
}

/** What the catalogue says of a model, as far as it decides a hold. */
export interface Model extends Capacity {
  /** With any suffix. That of another upstream's model starts with the upstream's name. */
  id: string;
  /** The id of its entry, which has no steering suffix. */
  listedId: string;
  upstream: string;
  prices: Prices | undefined;
  hasOpenWeights: boolean;
  /** Set for a model of another upstream: where it can be called. */
  endpoints?: Endpoint[];
}

export interface PricedModel extends Model {
  prices: Prices;
}

/** The terms on which one provider serves a model. */
export interface Offer extends Capacity {
  /** The provider's slug, and after a slash its region or tier. */
  tag: string;
  providerName: string;
  /** `default`, `flex`, `priority` or `ultrafast`. Undefined if the upstream does not say. */
  serviceTier: string | undefined;
  prices: Prices;
}

/** What a request holds beside text, and so what an overrun can be blamed on. */
export type Load = 'text' | 'media' | 'server_tools';

/** All that is known of the models, by their listed ids. */
export interface Market {
  find: (name: string) => Model | undefined;
  offersOf: (listedId: string) => Offer[] | undefined;
  /** What must be added to a hold, because an earlier call has cost more than its own. */
  overrunOf: (listedId: string, load: Load) => Nanos;
}
