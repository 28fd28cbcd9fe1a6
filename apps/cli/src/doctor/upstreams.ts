import type { OtherUpstream, Settings } from '@sluice/config';
import { asArray, asObject, formatUsd } from '@sluice/contracts';
import type { KeyRing, UpstreamClient } from '@sluice/upstream';
import { APIError } from 'openai';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

function statusOf(error: unknown): unknown {
  return error instanceof APIError ? error.status : undefined;
}

/** Never with the server's own words for a refused key, which can quote the key. */
export function upstreamFailure(subject: string, error: unknown): Finding {
  const status = statusOf(error);
  if (status === 401 || status === 403)
    return fail(subject, `It is refused with ${status}. Make a new key at the upstream, and give Sluice that.`);
  return fail(subject, `${causeOf(error).slice(0, 300)}. Check the base URL, the proxy and NODE_EXTRA_CA_CERTS.`);
}

async function checkKey(client: UpstreamClient, key: string, subject: string): Promise<Finding> {
  const { limitNanos, leftNanos = 0n } = await client.keyUsage(key);
  if (limitNanos === undefined) return ok(subject, 'It is accepted, and has no limit at OpenRouter.');
  const left = `$${formatUsd(leftNanos)} of its limit of $${formatUsd(limitNanos)} is left.`;
  if (leftNanos * 10n > limitNanos) return ok(subject, `It is accepted, and ${left}`);
  return (leftNanos > 0n ? warn : fail)(subject, `Only ${left} Raise that at OpenRouter.`);
}

async function checkOpenRouter(client: UpstreamClient, keys: KeyRing): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { key, department } of keys.inUse()) {
    const subject = department === null ? 'OpenRouter key' : `Key of ${department}`;
    findings.push(await checkKey(client, key, subject).catch((error: unknown) => upstreamFailure(subject, error)));
  }
  const catalogue = await client.models().then(
    (models) => ok('OpenRouter models', `The catalogue has ${models.length}.`),
    (error: unknown) => upstreamFailure('OpenRouter models', error),
  );
  return [...findings, catalogue];
}

async function checkOther(
  client: UpstreamClient,
  name: string,
  { models, api_key_header: header }: OtherUpstream,
): Promise<Finding> {
  const subject = `Upstream ${name}`;
  try {
    const listed = asArray((await client.listOf(name)).data).map((model) => asObject(model).id);
    const missing = Object.keys(models).filter((id) => !listed.includes(id));
    return missing.length === 0
      ? ok(subject, 'It accepts the key, and lists every configured model.')
      : warn(
          subject,
          `It does not list ${missing.join(', ')}. Check those names, unless they are deployments or aliases.`,
        );
  } catch (error) {
    if (statusOf(error) === 401 || statusOf(error) === 403)
      return fail(
        subject,
        `It refuses the key with ${String(statusOf(error))}. Check the key, and that it belongs in the header ${header} (api_key_header).`,
      );
    if (statusOf(error) === 400)
      return fail(subject, `${causeOf(error).slice(0, 300)}. Check its headers and base_url.`);
    if (statusOf(error) !== 404) return upstreamFailure(subject, error);
    return warn(
      subject,
      'It answers, but has no list of models. Check that its base_url ends where /models would follow.',
    );
  }
}

export async function checkUpstreams(client: UpstreamClient, keys: KeyRing, settings: Settings): Promise<Finding[]> {
  const { simulated, absent } = settings.upstream;
  if (simulated) return [warn('OpenRouter key', `None is set, so the simulator stands in. Set OPENROUTER_API_KEY.`)];
  const others = Array.from(settings.otherUpstreams, ([name, upstream]) => checkOther(client, name, upstream));
  return [...(absent ? [] : await checkOpenRouter(client, keys)), ...(await Promise.all(others))];
}
