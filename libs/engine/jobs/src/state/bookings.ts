// What a change of an attempt means for the budgets.
import { type AwaitedChange, type LedgerEntry, type Tagged, tagSubjectsColumn } from '@sluice/budgets';
import { OPENROUTER } from '@sluice/contracts';
import type { AttemptChange, AttemptRow } from './attempt-rows.js';

/** The entry that takes the ledger from what the attempt has cost so far to what it costs after the change. */
export function entryFor(before: AttemptRow, change: AttemptChange, job: Tagged | undefined): LedgerEntry {
  const isFirst = before.charge === 'held';
  const usage = change.charge === 'confirmed' ? change.facts.usage : undefined;
  const laterKind = change.charge === 'written_off' ? 'write_off' : 'correction';
  return {
    jobId: before.jobId,
    attempt: before.attempt,
    hold: before,
    kind: isFirst ? 'charge' : laterKind,
    amountNanos: change.costNanos - before.costNanos,
    unconfirmed: change.charge === 'unconfirmed',
    // A later entry stays with the model of the charge that it changes.
    model: (isFirst ? change.facts.model : undefined) ?? before.model,
    route: before.route,
    upstream: before.upstream,
    startDay: before.startDay,
    failed: isFirst && change.fault !== undefined && change.fault.code !== 'outrun',
    inputTokens: usage?.promptTokens ?? 0,
    outputTokens: usage?.completionTokens ?? 0,
    economySavedNanos: change.savedNanos,
    // The caller's tags are for the caller's own spending.
    tagged: before.kind === 'shadow' ? undefined : job,
  };
}

/** An unconfirmed charge awaits a look-up if the upstream can be asked about it. */
export function awaitedFor(before: AttemptRow, change: AttemptChange, job: Tagged | undefined): AwaitedChange[] {
  if (before.upstream !== OPENROUTER) return [];
  const did = before.charge === 'unconfirmed' && before.generationId !== null;
  const does = change.charge === 'unconfirmed' && (change.facts.generationId ?? before.generationId) !== null;
  if (did === does) return [];
  const tagSubjects =
    before.charge === 'held' ? before.tagSubjects : tagSubjectsColumn(before.kind === 'shadow' ? undefined : job);
  return [{ ...before, tagSubjects, chargedAt: before.finishedAt, nanos: does ? change.costNanos : -before.costNanos }];
}
