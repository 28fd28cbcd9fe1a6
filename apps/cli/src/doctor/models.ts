import { needsCatalogue, type OtherUpstream, readConfigFile, type Settings } from '@sluice/config';
import { isText, nowMs, OPENROUTER, quote, type RouteDefinition } from '@sluice/contracts';
import type { Database } from '@sluice/database';
import { ModelList, modelsIn } from '@sluice/routing';
import type { UpstreamClient } from '@sluice/upstream';
import { fail, type Finding, ok, warn } from './finding.js';

/** The catalogue gives some models a date that is decades away. */
const SOON_MS = 90 * 86_400_000;

/** The file's, and the stored ones. Those that Sluice comes with are for OpenRouter, and nobody's mistake without it. */
async function routesOf(settings: Settings, database: Database | undefined): Promise<Map<string, RouteDefinition>> {
  const source = { in: settings.upstream.absent ? ['api'] : ['api', 'default'] };
  const stored = (await database?.prisma.route.findMany({ where: { source } })) ?? [];
  return new Map([
    ...stored.map(({ name, definition }) => [name, JSON.parse(definition) as RouteDefinition] as const),
    ...Object.entries(readConfigFile(settings.configPath).routes),
  ]);
}

/** Prices that are allowed, but would let calls pass a budget unseen. */
function doubtOf(model: OtherUpstream['models'][string], { formats }: OtherUpstream): string | undefined {
  if ([model.prompt, model.completion].some((price) => Number(price) > 0 && Number(price) < 0.001))
    return 'It looks like the price of one token. Give dollars for a million.';
  const writes = formats.some((format) => format !== 'embeddings' && format !== 'rerank');
  const isOutputFree = writes && (model.completion ?? model.price_like) === undefined && Number(model.prompt) > 0;
  return isOutputFree ? 'Its output is free. Give completion, which may be 0.' : undefined;
}

/** Whether the models that routes and `price_like` name are in the catalogue, and are going to stay there. */
export async function checkModels(
  client: UpstreamClient,
  settings: Settings,
  database: Database | undefined,
): Promise<Finding[]> {
  const { upstream, otherUpstreams } = settings;
  const routes = await routesOf(settings, database);
  const entries = needsCatalogue(settings) ? await client.models().catch(() => undefined) : [];
  if (!entries) {
    const text = "OpenRouter's catalogue cannot be read, and price_like needs it. Check the proxy, or give the prices.";
    // With a key, that has a line already.
    return upstream.absent ? [fail('Prices', text)] : [];
  }
  const callable = new ModelList(entries, otherUpstreams, true, !upstream.absent);
  const listed = new ModelList(entries, new Map(), true);
  const retirementOf = (name: string): string | undefined => {
    const day = listed.entries.get(listed.find(name)?.listedId ?? '')?.expiration_date;
    return isText(day) && Date.parse(day) < nowMs() + SOON_MS ? day : undefined;
  };

  const findings: Finding[] = [];
  for (const [name, other] of otherUpstreams) {
    for (const [id, model] of Object.entries(other.models)) {
      const { price_like: like } = model;
      const doubt = doubtOf(model, other);
      if (doubt) findings.push(warn(`Price of ${name}/${id}`, doubt));
      const twin = upstream.absent || routes.has(id) ? undefined : callable.find(id);
      const subjectOfName = `Name of ${name}/${id}`;
      if (twin?.upstream === OPENROUTER)
        findings.push(
          warn(subjectOfName, `A call for ${quote(id)} goes to OpenRouter. To keep it here, add a route of that name.`),
        );
      else if (!upstream.absent && listed.entries.has(`${name}/${id}`))
        findings.push(
          warn(
            subjectOfName,
            "It takes the place of OpenRouter's model of that name. If that is not meant, rename the upstream.",
          ),
        );
      const [subject, day] = [`Price of ${name}/${id}`, like && retirementOf(like)];
      if (callable.unpriced.has(`${name}/${id}`))
        findings.push(fail(subject, `The catalogue has no price for ${quote(like ?? '')}. Correct its price_like.`));
      else if (day)
        findings.push(
          warn(subject, `${like ?? ''} leaves the catalogue on ${day}. Give this model prices of its own.`),
        );
    }
  }
  const routeFindings = [...routes].flatMap(([name, definition]) =>
    modelsIn(definition).flatMap((model) => {
      const [subject, day] = [`Route ${name}`, retirementOf(model)];
      if (!callable.find(model))
        return warn(subject, `No upstream offers ${quote(model)}. Correct the name, or take it out of the route.`);
      return day ? warn(subject, `${model} is retired on ${day}. Give the route another model before then.`) : [];
    }),
  );
  const allWell = ok(
    'Routes',
    `Their models are all on offer, and none is retired within 90 days (routes: ${routes.size}).`,
  );
  return [...findings, ...(routeFindings.length > 0 || routes.size === 0 ? routeFindings : [allWell])];
}
