import {
  EACH_VALUE,
  parseTags,
  parseTagSubject,
  type Payer,
  SESSION_TAG,
  tagSubject,
  toLabel,
} from '@sluice/contracts';

/** What reports and balances need to know of a job. */
export interface Tagged extends Pick<Payer, 'department' | 'tags'> {
  metadata: string | null;
}

/** Made fit for columns, and short enough for an index. */
function pairsIn(tags: Payer['tags']): [name: string, value: string][] {
  return Object.entries(parseTags(tags)).flatMap(([given, value]): [string, string][] => {
    const name = toLabel(given);
    return name === null ? [] : [[name, toLabel(value) ?? '']];
  });
}

/** The subjects of the accounts that a payer's tags count towards. */
export function tagSubjectsOf({ department, tags }: Pick<Payer, 'department' | 'tags'>): string[] {
  if (!tags) return [];
  const named = pairsIn(tags).filter(([name, value]) => value !== '' && !name.includes('='));
  return [...new Set(named.map(([name, value]) => tagSubject({ department, name, value })))];
}

/** As the `tag_subjects` column has them, one on each line. */
export function tagSubjectsColumn(payer: Pick<Payer, 'department' | 'tags'> | undefined): string | null {
  return (payer && tagSubjectsOf(payer).join('\n')) || null;
}

/** The subject of the budgets that give each value of this tag a limit. */
export function eachValueOf(subject: string): string {
  const tag = parseTagSubject(subject);
  return tag ? tagSubject({ ...tag, value: EACH_VALUE }) : subject;
}

/** Sessions are too many for the daily reports. One that `metadata` names is there like any other pair of it. */
export function reportedTags(job: Tagged | undefined): string | null {
  if (!job?.tags) return null;
  const isReported = ([name]: [string, string]): boolean => name !== SESSION_TAG || name in parseTags(job.metadata);
  return JSON.stringify(Object.fromEntries(pairsIn(job.tags).filter(isReported)));
}
