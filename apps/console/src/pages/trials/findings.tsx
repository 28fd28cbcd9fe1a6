import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { count, duration, words } from '../../format';
import { Hint, Money, Panel } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Tag, type Tone } from '../../parts/tag';

type Finding = Schemas['TrialFinding'];

const TONES: Record<string, Tone> = { as_good: 'good', worse: 'bad', not_enough_evidence: 'warn', baseline: 'quiet' };

function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

function Share({ finding: { accuracy, agreement, interval } }: { finding: Finding }): ReactNode {
  const share = accuracy ?? agreement;
  if (share === null) return '–';
  return (
    <>
      {percent(share)}
      {interval && <Hint>{interval.map(percent).join(' to ')}</Hint>}
    </>
  );
}

function Time({ finding: { median_ms: medianMs, p95_ms: p95Ms } }: { finding: Finding }): ReactNode {
  if (medianMs === null || p95Ms === null) return '–';
  return (
    <>
      {duration(medianMs / 1000)}
      <Hint>95% within {duration(p95Ms / 1000)}</Hint>
    </>
  );
}

export function Findings({ trial }: { trial: Schemas['Trial'] }): ReactNode {
  const { measure, candidates, route, cached_share: cachedShare } = trial;
  const yardstick = measure === 'agreement' ? " The baseline's agreement is with itself, asked again." : '';
  return (
    <Panel title="Report" hint={`Each range is a 95% interval.${yardstick}`}>
      <DataTable
        label="Candidates"
        rows={candidates}
        empty=""
        columns={[
          {
            title: 'Candidate',
            cell: ({ name, verdict }) => (
              <>
                <span className="prose">{name}</span>
                {verdict === null && route !== null && <Hint>{trial.route_model}</Hint>}
              </>
            ),
          },
          { title: words(measure), right: true, cell: (finding) => <Share finding={finding} /> },
          {
            title: 'Verdict',
            cell: ({ verdict }) => (
              <Tag tone={TONES[verdict ?? 'baseline'] ?? 'quiet'}>{words(verdict ?? 'baseline')}</Tag>
            ),
          },
          { title: 'Median time', right: true, minor: true, cell: (finding) => <Time finding={finding} /> },
          {
            title: 'Failed, empty or invalid',
            right: true,
            minor: true,
            cell: ({ failed, empty, invalid, calls }) => `${count(failed + empty + invalid)} of ${count(calls)}`,
          },
          { title: 'Cost', right: true, minor: route !== null, cell: ({ cost_usd: cost }) => <Money value={cost} /> },
          route !== null && {
            title: 'Cost a month',
            right: true,
            cell: ({ monthly_usd: monthly }) => (monthly === null ? '–' : <Money value={monthly} />),
          },
        ]}
      />
      {candidates.slice(1).map(({ name, reason }, at) => (
        <Text key={at} size="sm" className="prose">
          <b>{name}:</b> {reason}
        </Text>
      ))}
      <Text size="sm" c="dimmed">
        {trial.note}
        {Boolean(cachedShare) &&
          ` A prompt cache now serves ${percent(cachedShare ?? 0)} of the route's input. A candidate's cost a month is without one.`}
      </Text>
    </Panel>
  );
}
