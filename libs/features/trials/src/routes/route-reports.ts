import { Injectable } from '@nestjs/common';
import { formatUsd, type InferenceRequest, type Reach, type RouteResults, type Suggestions } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { ADAPTERS } from '@sluice/endpoints';
import { JobContents } from '@sluice/jobs';
import { ModelSearch, Routes } from '@sluice/routing';
import { yieldIfDue } from '@sluice/runtime';
import { IN_PERIOD_SQL, type Period, periodValues, type Reader, RouteCalls } from '../inputs/route-calls.js';
import { featuresIn } from './features.js';

const SAMPLED_CALLS = 50;
const SUGGESTED = { count: 8, mostShare: 0.8 };
/** Free models are too limited for a company's traffic, and a suffix or a tilde names no model of its own. */
const PLAIN_MODEL = /^[^~:]+$/;

interface ModelRow {
  model: string;
  calls: number;
  failed: number;
  answered: number;
  nanos: number;
  scores: number;
  meanScore: number | null;
}

function usdOf(nanos: number): string {
  return formatUsd(BigInt(Math.round(nanos)));
}

/** What could be tried on a route, and what its models have really done. */
@Injectable()
export class RouteReports {
  constructor(
    private readonly database: Database,
    private readonly routes: Routes,
    private readonly calls: RouteCalls,
    private readonly contents: JobContents,
    private readonly models: ModelSearch,
  ) {}

  /** Cheaper models that can take the route's calls. They are spread over the prices, the dearest first. */
  async suggest(period: Period, reader: Reader): Promise<Suggestions> {
    await this.routes.get(period.route);
    const volume = await this.calls.volumeOf(period, reader.reach);
    const rows = await this.calls.draw(period, SAMPLED_CALLS, volume, reader);
    const tokens = await this.calls.tokensOf(rows);
    const features = new Set<string>();
    for (const { sourceId, sourceDepartment, endpoint } of rows) {
      const text = await this.contents.read({ id: sourceId ?? '', department: sourceDepartment ?? '' }, 'request');
      const request = JSON.parse(text ?? 'null') as InferenceRequest | null;
      for (const feature of request ? featuresIn(request, ADAPTERS[endpoint]) : []) features.add(feature);
      await yieldIfDue();
    }
    const fitting = (await this.models.list({ sort: 'price', limit: Infinity })).data.flatMap((model) => {
      const { id, name, outputs, prompt_usd_per_million: prompt, completion_usd_per_million: completion } = model;
      const share = (1000 * (Number(prompt) * tokens.input + Number(completion) * tokens.output)) / tokens.nanos;
      const hasAll = [...features].every((feature) => (model.features as string[]).includes(feature));
      const fits =
        hasAll && PLAIN_MODEL.test(id) && outputs.join() === 'text' && (model.context_tokens ?? 0) >= tokens.most;
      return fits && prompt !== null && share <= SUGGESTED.mostShare ? [{ model: id, name, share }] : [];
    });
    const step = Math.max(fitting.length / SUGGESTED.count, 1);
    const spread = fitting
      .sort((a, b) => b.share - a.share)
      .filter((_, at) => Math.floor(at / step) !== Math.floor((at - 1) / step));
    return {
      object: 'route.suggestions',
      calls: volume.calls,
      monthly_usd: usdOf(volume.monthlyNanos),
      features: [...features].sort(),
      context_tokens: tokens.most,
      candidates: spread.map(({ model, name, share }) => ({
        model,
        name,
        monthly_usd: usdOf(share * volume.monthlyNanos),
      })),
    };
  }

  async results(period: Period, reach: Reach): Promise<RouteResults> {
    await this.routes.get(period.route);
    // Not the route's first model of today, which may be the cheaper one by now.
    const [earliest] = await this.database.report<{ model: string | null }>(
      `SELECT mode() WITHIN GROUP (ORDER BY model) AS model FROM (
         SELECT model FROM ended_jobs e WHERE ${IN_PERIOD_SQL} AND status = 'succeeded' ORDER BY began_at
         LIMIT (SELECT count(*) / 10 + 1 FROM (SELECT FROM ended_jobs e WHERE ${IN_PERIOD_SQL} LIMIT 1000) counted)
       ) first`,
      periodValues(period, reach),
    );
    // An answer from the cache is no model's work.
    const rows = await this.database.report<ModelRow>(
      `SELECT model, count(*)::int AS calls, count(*) FILTER (WHERE status IN ('failed', 'dead_lettered', 'expired'))::int AS failed,
         count(*) FILTER (WHERE status = 'succeeded')::int AS answered, sum(cost_nanos)::float8 AS nanos, count(score)::int AS scores, avg(score) AS "meanScore"
       FROM ended_jobs e LEFT JOIN job_feedback ON job_id = e.id WHERE ${IN_PERIOD_SQL} AND model IS NOT NULL AND saved_nanos IS NULL
       GROUP BY model ORDER BY calls DESC, model LIMIT 100`,
      periodValues(period, reach),
    );
    const own = rows.find(({ model }) => model === earliest?.model);
    const others = rows.filter((row) => row !== own);
    const answerNanos = own && own.answered > 0 && others.length > 0 ? own.nanos / own.answered : undefined;
    return {
      object: 'route.results',
      models: rows.map(({ model, calls, failed, nanos, scores, meanScore }) => ({
        model,
        calls,
        failed,
        cost_usd: usdOf(nanos),
        scores,
        mean_score: meanScore,
      })),
      against: own?.model ?? null,
      saved_usd:
        answerNanos === undefined
          ? null
          : usdOf(others.reduce((sum, { answered, nanos }) => sum + answered * answerNanos - nanos, 0)),
    };
  }
}
