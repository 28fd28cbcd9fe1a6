import { largest, type Nanos, sum } from '@sluice/contracts';
import { validatesOutput } from '@sluice/prompts/validation';
import type { LanePlan, Plan, Planner, Routing } from '@sluice/routing';

/**
 * The most that a job's calls can cost in the direct lane. A later model of the chain can be dearer. Where answers are
 * checked, each model can be paid for in turn. A hedge is paid for too.
 */
export function worstDirectNanos(planner: Planner, routing: Routing, { models, holdNanos }: Plan): Nanos {
  const { chain, route } = routing;
  const paysEach = chain.length > 1 && validatesOutput(routing);
  const holds = (paysEach ? chain : chain.slice(models.length)).map(
    (model) => planner.planIfPossible(routing, model)?.holdNanos ?? 0n,
  );
  const roundNanos = paysEach ? largest(holdNanos, sum(holds)) : largest(holdNanos, ...holds);
  return route?.hedge_after_ms ? 2n * roundNanos : roundNanos;
}

/** What the economy lane adds to that. An upstream batch can be charged and still give no answer in time. */
export function worstAwayNanos(planned: LanePlan | undefined): Nanos {
  return planned?.service === 'batch' ? planned.plan.holdNanos : 0n;
}
