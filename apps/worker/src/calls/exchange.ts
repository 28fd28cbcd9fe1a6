import type { Settings } from '@sluice/config';
import { ApiError, asObject, fault, OPENROUTER, withMembers } from '@sluice/contracts';
import { ADAPTERS, type Additions } from '@sluice/endpoints';
import type { Documents } from '@sluice/prompts';
import { type Plan, retreatFrom, type Routing } from '@sluice/routing';
import type { Call, Failure, Outcome, UpstreamClient } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';

const PSEUDONYMS = new LRUCache<string, string>({
  max: 10_000,
  memoMethod: (user): string => hash('sha256', user).slice(0, 32),
});

export interface Exchange extends Pick<Call, 'controller' | 'facts' | 'onChunks' | 'share'> {
  routing: Routing;
  plan: Plan;
  documents: Documents;
}

export interface Outgoing {
  body: string;
  additions: Additions;
}

const UNREAD: Failure = {
  fault: fault(503, 'storage_unavailable', "The request's files could not be read."),
  retry: 'free',
};

/** It lets go of each piece once that is sent, so a call that awaits its answer has no file in memory. */
async function* drained(pieces: string[]): AsyncGenerator<string> {
  while (pieces.length > 0) yield await Promise.resolve(pieces.shift() ?? '');
}

/** Files are read only now, when the call has its hold, so work that waits or is refused costs no reading. */
async function withFiles(
  text: string,
  { documents, routing, plan, controller }: Exchange,
): Promise<Call['body'] | Failure> {
  try {
    const pieces = await documents.fill(text, routing);
    controller.signal.throwIfAborted();
    // Another upstream may insist on being told the length first.
    return plan.upstream === OPENROUTER && pieces.length > 1 ? drained(pieces) : pieces.join('');
  } catch (error) {
    return error instanceof ApiError && error.fault.status < 500 ? { fault: error.fault, retry: 'never' } : UNREAD;
  }
}

/** The text that the upstream gets but for its files, and what Sluice has added to it unasked. */
export function outgoing(routing: Routing, plan: Plan, settings: Settings): Outgoing {
  const { endpoint, caller, request, requestText } = routing;
  // Without `user`, a provider's block on one abuser can hit the company's whole account.
  const needsUser =
    ADAPTERS[endpoint].takesUser &&
    request.user == null &&
    (settings.otherUpstreams.get(plan.upstream)?.send_user ?? true);
  const additions: Additions = {
    user: needsUser ? PSEUDONYMS.memo(caller.user) : undefined,
    capTokens: plan.addedCap?.tokens,
    streamUsage: plan.changes.stream_options !== undefined && !asksForUsage(request),
  };
  const changes = needsUser ? Object.assign({}, plan.changes, { user: additions.user }) : plan.changes;
  return { body: withMembers(requestText, changes), additions };
}

/** Sends a planned call. What Sluice has added to the request neither makes it fail, nor shows in its answer. */
export async function exchange(upstream: UpstreamClient, settings: Settings, given: Exchange): Promise<Outcome> {
  const { routing, plan, controller, facts, onChunks, share } = given;
  const { endpoint, caller, headers } = routing;
  const { writing } = ADAPTERS[endpoint];
  const { body: text, additions } = outgoing(routing, plan, settings);
  const body = routing.documents ? await withFiles(text, given) : text;
  if (typeof body === 'object' && 'fault' in body) return { billing: 'nothing', failure: body };
  const conceal = (texts: string[]): string[] => {
    const shown: string[] = [];
    for (const json of texts) shown.push(...(writing?.conceal?.(json, additions) ?? [json]));
    return shown;
  };
  let hasOutput = false as boolean;
  const outcome = await upstream.call({
    upstream: plan.upstream,
    department: caller.department,
    endpoint,
    body,
    headers,
    ownHeaders: plan.addedCap && { 'x-sluice-output-cap': String(plan.addedCap.tokens) },
    controller,
    facts,
    share,
    onChunks:
      onChunks &&
      ((chunks): void => {
        const shown = conceal(chunks);
        hasOutput = true;
        if (shown.length > 0) onChunks(shown);
      }),
  });
  const { failure, billing } = outcome;
  if (!failure) return { billing: 'tokens', result: conceal([outcome.result])[0] ?? outcome.result };
  const wasFree =
    !hasOutput && !facts.usage?.costNanos && (billing === 'nothing' || (billing === 'fees' && !plan.hasFees));
  const retreat = wasFree ? retreatFrom(plan, routing, failure.fault) : undefined;
  if (!retreat)
    return { billing, failure: { ...failure, lastEvents: failure.lastEvents && conceal(failure.lastEvents) } };
  facts.usage = facts.provider = facts.model = facts.generationId = undefined;
  return exchange(upstream, settings, { ...given, plan: retreat });
}

function asksForUsage({ stream_options: options }: Routing['request']): boolean {
  return asObject(options).include_usage === true;
}
