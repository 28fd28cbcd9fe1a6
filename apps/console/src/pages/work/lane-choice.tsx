import { Radio, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { count, usd } from '../../format';
import { useField } from '../../forms/field';

type Estimate = Schemas['BatchEstimate'];

function costs(
  { likely_usd: likely, worst_case_usd: worst }: Estimate['lanes']['direct'],
  { sampled_usd: measured }: Estimate,
): string {
  // A guess would only contradict what has been measured.
  return `${measured ? '' : `likely ${usd(likely)}, `}at worst ${usd(worst)}`;
}

/** The one that the batch would take anyway. */
export function usualLane({ likely_usd: likely, lanes }: Estimate): 'direct' | 'economy' {
  return likely === lanes.direct.likely_usd ? 'direct' : 'economy';
}

/** Both lanes with their costs. */
export function LaneChoice({ estimate }: { estimate: Estimate }): ReactNode {
  const { value, set } = useField<string>('lane');
  const { direct, economy } = estimate.lanes;
  const notes = [
    `${count(economy.qualifying_requests)} of ${count(estimate.requests)} qualify.`,
    'It can take a day, and the upstream keeps the content until then.',
    ...economy.direct_reasons.map(({ requests, message }) => `${count(requests)} would run directly. ${message}`),
  ];
  return (
    <Radio.Group name="lane" label="Lane" value={value} onChange={set}>
      <Stack gap="xs" mt={6}>
        <Radio value="direct" label={`Direct: ${costs(direct, estimate)}`} description="It starts at once." />
        <Radio value="economy" label={`Economy: ${costs(economy, estimate)}`} description={notes.join(' ')} />
      </Stack>
    </Radio.Group>
  );
}
