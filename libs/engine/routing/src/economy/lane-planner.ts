import { Injectable } from '@nestjs/common';
import {
  type DirectReason,
  type JsonObject,
  type Lane,
  largest,
  type Nanos,
  type Service,
  type Usage,
} from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import { type PricedModel, readPriceLimit, tokenCost } from '../pricing/index.js';
import { Catalogue } from '../catalogue/catalogue.js';
import { BATCH_SUFFIX } from '../catalogue/model-list.js';
import type { Plan } from '../plan.js';
import { Planner } from '../planner.js';
import { ProviderOffers } from '../catalogue/provider-offers.js';
import type { Routing } from '../routing.js';
import { type Discount, discountFor } from './discount.js';

/** With less time than this, a batch could expire before the upstream has answered. */
const LEAST_TIME_LEFT_MS = 12 * 3_600_000;

/** How an attempt of the economy lane is to be made. With a reason, it is the direct one. */
export interface LanePlan {
  plan: Plan;
  service?: Service;
  /** For the upstream batch as a whole. */
  provider?: JsonObject;
  reason?: DirectReason;
}

/** Finds the lower price for work that can wait. */
@Injectable()
export class LanePlanner {
  constructor(
    private readonly planner: Planner,
    private readonly catalogue: Catalogue,
    private readonly offers: ProviderOffers,
    private readonly policies: Policies,
  ) {}

  /** For work that names none. */
  defaultLane({ route, caller }: Routing): Lane {
    return route?.lane ?? this.policies.laneOf(caller.department);
  }

  /** From what is known already, and so cheap enough to ask for every line of a direct batch. */
  discount(routing: Routing, { models: [model], hold }: Plan): Discount {
    return discountFor(routing, model, hold, {
      variant: this.catalogue.current.batchVariantOf(model.listedId),
      offersOf: this.offers.of,
      keepsNoContent: this.policies.retentionOf(routing.caller.department).erase_on_delivery,
    });
  }

  /** It is for the direct plan's first model alone. The others are tried if that fails. */
  async plan(routing: Routing, direct: Plan, timeLeftMs: number): Promise<LanePlan> {
    const [model] = direct.models;
    const variant = this.catalogue.current.batchVariantOf(model.listedId);
    if (variant) await this.offers.prepare([variant.listedId]);
    const discount = this.discount(routing, direct);
    if (!discount.service) return { plan: direct, reason: discount.reason };
    if (discount.service === 'batch') {
      const line = this.planLine(routing, direct, discount);
      return line.service && timeLeftMs < LEAST_TIME_LEFT_MS ? { plan: direct, reason: 'too_little_time' } : line;
    }
    // Held at the standard price, which applies without a word where the tier is not served.
    const plan = this.planner.plan(routing, [model]);
    return { service: 'flex', plan: { ...plan, changes: { ...plan.changes, service_tier: 'flex' } } };
  }

  /** What these tokens cost at the listed prices. Undefined once the catalogue lacks them. */
  listedCost(modelId: string, usage: Usage, lane: Lane): Nanos | undefined {
    const { current } = this.catalogue;
    const prices = (lane === 'economy' ? current.batchVariantOf(modelId) : current.find(modelId))?.prices;
    return prices && tokenCost(usage, prices);
  }

  /** The direct price of these tokens, less what they cost. Zero if either is unknown. */
  savedNanos(modelId: string, usage: Usage | undefined, costNanos: Nanos | undefined): Nanos {
    const directNanos = usage && this.listedCost(modelId, usage, 'direct');
    return directNanos === undefined || costNanos === undefined ? 0n : largest(directNanos - costNanos);
  }

  /** The id of the model that the upstream calls by this name, if the catalogue has it. */
  modelIdOf(name: string): string | undefined {
    return this.catalogue.current.find(name.replace(BATCH_SUFFIX, ''))?.listedId;
  }

  private planLine(
    routing: Routing,
    direct: Plan,
    { variant, provider }: { variant: PricedModel; provider: JsonObject | undefined },
  ): LanePlan {
    const { request, route } = routing;
    const unlimited = {
      ...routing,
      request: { ...request, provider },
      route: route && { ...route, max_price: undefined },
    };
    const plan = this.planner.planIfPossible(unlimited, variant);
    if (!plan) return { plan: direct, reason: 'unsupported_request' };
    const isWithin = (given: JsonObject | null | undefined): boolean =>
      Object.entries<bigint | undefined>(readPriceLimit(given)).every(
        ([name, most]) => most === undefined || plan.hold.maxRates[name as 'prompt'] <= most,
      );
    if (!isWithin(request.provider?.max_price) || !isWithin(route?.max_price))
      return { plan: direct, reason: 'provider_rules' };
    const changes = { ...plan.changes, model: undefined, models: undefined, provider: undefined };
    return { service: 'batch', provider, plan: { ...plan, models: [direct.models[0]], changes } };
  }
}
