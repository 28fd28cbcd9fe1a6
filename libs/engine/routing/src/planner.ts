import { Injectable } from '@nestjs/common';
import {
  accountId,
  accountsOf,
  budgetExceeded,
  obstacleTo,
  type Standing,
  Standings,
  tightestOf,
} from '@sluice/budgets';
import { Settings } from '@sluice/config';
import {
  ApiError,
  badRequest,
  type Caller,
  type Explanation,
  fault,
  formatUsd,
  isText,
  OPENROUTER,
} from '@sluice/contracts';
import { Database, Grouper } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import {
  boundInput,
  fastSiblingOf,
  likelyInputTokens,
  type Model,
  type PricedModel,
  toolsIn,
} from './pricing/index.js';
import { LRUCache } from 'lru-cache';
import { Catalogue } from './catalogue/catalogue.js';
import { ProviderOffers } from './catalogue/provider-offers.js';
import type { Chain } from './chain.js';
import { MeasuredPrompts } from './measures/measured-prompts.js';
import { Overruns } from './measures/overruns.js';
import { planMedia } from './media/media-plan.js';
import { MediaPlanner } from './media/media-planner.js';
import { AllowLists } from './permission/allow-lists.js';
import { firstGroup, type Plan, planCall } from './plan.js';
import { Routes } from './routes/routes.js';
import { shadowRouting } from './routes/shadow.js';
import { applyRoute, type RoutedRequest, type Routing } from './routing.js';

/** For one request. Any further model is held by the catalogue's prices. */
const MAX_OFFER_LOOK_UPS = 30;
const MAX_HOLD_NANOS = 1_000_000n * 10n ** 9n;

function percentSpent(standings: Standing[]): number {
  const shares = standings.map(({ spentNanos, limitNanos }) =>
    limitNanos === 0n ? 100 : Number((spentNanos * 10_000n) / limitNanos) / 100,
  );
  return Math.max(0, ...shares);
}

function goesBySpending(route: Routing['route']): boolean {
  return route?.rules?.some(({ when }) => when.min_budget_percent !== undefined) ?? false;
}

/** Plans calls by the current routes, prices and budgets. */
@Injectable()
export class Planner {
  private readonly budgets = new Grouper<Caller, Standing[]>(async (callers) => {
    const byAccount = Map.groupBy(await this.standings.of(this.database, callers.flatMap(accountsOf)), accountId);
    return callers.map((caller) => accountsOf(caller).flatMap((account) => byAccount.get(accountId(account)) ?? []));
  });
  private readonly recentPercents = new LRUCache<string, number>({ max: 10_000, ttl: 1000 });

  constructor(
    private readonly catalogue: Catalogue,
    private readonly offers: ProviderOffers,
    private readonly overruns: Overruns,
    private readonly measured: MeasuredPrompts,
    private readonly mediaPlanner: MediaPlanner,
    private readonly routes: Routes,
    private readonly allowLists: AllowLists,
    private readonly standings: Standings,
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** A worker routes each attempt afresh. */
  async route(routed: RoutedRequest): Promise<Routing> {
    return this.recall(await this.resolve(routed, { mayBeStale: false }));
  }

  /** Makes a preview of a moment ago as good as what `route` gives. Undefined if it may rest on stale spending. */
  confirm(preview: Routing): Promise<Routing> | undefined {
    if (goesBySpending(preview.route)) return undefined;
    // The gateway's planner made it, and this one may not have read those offers yet.
    const loading = preview.media ? undefined : this.offers.prepare(this.modelsRunBy(preview));
    return loading ? loading.then(() => this.recall(preview)) : this.recall(preview);
  }

  private async recall(routing: Routing): Promise<Routing> {
    if (!routing.media) routing.conversation = await this.measured.recall(routing);
    return routing;
  }

  plan(routing: Routing, models: Chain = firstGroup(routing.chain, routing)): Plan {
    const market = { find: this.catalogue.current.find, offersOf: this.offers.of, overrunOf: this.overruns.of };
    const { media } = ADAPTERS[routing.endpoint];
    const plan = media
      ? planMedia(routing, media, models[0], market, this.settings.pricing)
      : planCall(routing, models, market, this.settings);
    if (plan.hold.unbounded?.param === 'preset' && this.allowLists.of(routing.caller).length > 0) {
      const message =
        'A preset can name other models than this key and its department may use. An admin can allow it by giving it an allowance in pricing.model_fees_usd.';
      throw new ApiError(fault(403, 'model_not_allowed', message, 'preset'));
    }
    if (plan.holdNanos <= MAX_HOLD_NANOS) return plan;
    throw badRequest('unbounded_cost', `This request could cost more than $${formatUsd(MAX_HOLD_NANOS)}.`);
  }

  /** For a call that can be left out: another model may be one on which the request's cost has no bound. */
  planIfPossible(routing: Routing, model: PricedModel): Plan | undefined {
    try {
      const plan = this.plan(routing, [model]);
      return plan.hold.unbounded ? undefined : plan;
    } catch (error) {
      if (error instanceof ApiError) return undefined;
      throw error;
    }
  }

  shadowOf(routing: Routing): Routing | undefined {
    return shadowRouting(routing, {
      catalogue: this.catalogue.current,
      allowLists: this.allowLists.of(routing.caller),
    });
  }

  /** The likely first attempt, for refusing early and for estimates. */
  async preview(routed: RoutedRequest): Promise<{ routing: Routing; plan: Plan }> {
    const routing = await this.resolve(routed, { mayBeStale: true });
    const plan = this.plan(routing);
    await this.assertBounded(routed.caller, plan);
    return { routing, plan };
  }

  /** An estimate. It is refused for a model that the caller cannot use, as the request itself would be. */
  async countInputTokens(routed: RoutedRequest): Promise<number> {
    const { endpoint, request, requestText } = await this.resolve(routed, { mayBeStale: true });
    const { messages } = ADAPTERS[endpoint].bounds(request);
    return likelyInputTokens(
      boundInput(messages, Buffer.byteLength(requestText), this.settings.pricing, routed.documents),
    );
  }

  async explain(routed: RoutedRequest): Promise<Explanation> {
    const routing = await this.route(routed);
    const plan = this.plan(routing);
    await this.assertBounded(routed.caller, plan);
    const { route, upstream, models, hold, holdNanos, likelyNanos, changes, adviceFor, addedCap } = plan;
    const standings = await this.budgets.submit(routed.caller);
    const tightest = tightestOf(routed.caller, standings);
    const refusing = tightest && obstacleTo(holdNanos, tightest) === 'limit' ? tightest : undefined;
    return {
      object: 'explanation',
      route,
      rule: routing.rule,
      model: models[0].id,
      upstream,
      chain: routing.chain.map(({ id }) => id),
      hold_usd: formatUsd(holdNanos),
      hold_terms: hold.terms.map(({ name, nanos, tokens = null }) => ({ name, usd: formatUsd(nanos), tokens })),
      measured_tokens: hold.measuredTokens,
      likely_usd: formatUsd(likelyNanos),
      budget_percent: percentSpent(standings),
      over_budget: refusing
        ? budgetExceeded(refusing, holdNanos, { adviceFor, canShrink: addedCap != null }).message
        : null,
      cache_ttl_seconds: routing.route?.cache_ttl_seconds ?? 0,
      changes,
    };
  }

  /** Only to refuse early. The claim has the last word, and also knows of budgets on tags and of a group's cap. */
  private async assertBounded(caller: Caller, { hold: { unbounded } }: Plan): Promise<void> {
    if (unbounded && tightestOf(caller, await this.budgets.submit(caller))) throw new ApiError(unbounded);
  }

  private async resolve(routed: RoutedRequest, { mayBeStale }: { mayBeStale: boolean }): Promise<Routing> {
    const { request, caller } = routed;
    const route = await this.routes.resolve(request.model);
    const catalogue = await this.catalogue.listing([...(route?.models ?? [request.model]), ...(request.models ?? [])]);
    let budgetPercent = 0;
    if (goesBySpending(route)) {
      const recent = mayBeStale ? this.recentPercents.get(caller.keyId) : undefined;
      budgetPercent = recent ?? percentSpent(await this.budgets.submit(caller));
      if (recent === undefined) this.recentPercents.set(caller.keyId, budgetPercent);
    }
    const allowLists = this.allowLists.of(caller);
    const routing = applyRoute(routed, route, {
      catalogue,
      allowLists,
      allRoutes: () => this.routes.all(),
      budgetPercent,
      allowances: this.settings.pricing,
    });
    const { media } = ADAPTERS[routing.endpoint];
    if (media) return Object.assign(routing, { media: await this.mediaPlanner.factsFor(media, routing) });
    const loading = this.offers.prepare(this.modelsRunBy(routing));
    if (loading) await loading;
    return routing;
  }

  /** The listed ids of all OpenRouter's models whose prices bear on the request's holds. */
  private modelsRunBy({ chain, request, route }: Routing): string[] {
    const others = chain.map((model): unknown => fastSiblingOf(model, request));
    for (const { model } of toolsIn(request)) others.push(model);
    const models: Model[] = [...chain];
    for (const name of [route?.shadow?.model, ...others]) {
      const model = isText(name) && this.catalogue.current.find(name);
      if (model) models.push(model);
    }
    return models
      .filter(({ upstream }) => upstream === OPENROUTER)
      .slice(0, MAX_OFFER_LOOK_UPS)
      .map(({ listedId }) => listedId);
  }
}
