import { SimpleGrid, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { answerOf, byId, type Schemas } from '../../api';
import { count, counted, dateTime, duration, nextTime, usd, withTimes } from '../../format';
import { sayDone } from '../../forms/changes';
import { AmountField, TimeField } from '../../forms/fields';
import { Form } from '../../forms/form';
import { useWrittenOnce, type Writer } from '../../forms/writing';
import { AMOUNT, TIME } from '../../inputs/parsing';
import { Facts } from '../../parts/layout';
import { LaneChoice, usualLane } from './lane-choice';

type Estimate = Schemas['BatchEstimate'];

const SAMPLE_SIZE = 20;
const WINDOW = '7d';
const TYPING_PAUSE_MS = 600;

export interface Checked {
  keyId: string;
  body: { input_file_id: string; endpoint: string; reuse: boolean; validate_output: boolean };
  estimate: Estimate;
}

interface Values {
  lane: 'direct' | 'economy';
  max_cost_usd: string;
  finish_by: string;
}

interface Terms {
  lane?: Values['lane'];
  max_cost_usd?: string;
  finish_by?: number;
  completion_window: string;
}

function termsOf({ lane, max_cost_usd: cap, finish_by: time }: Values): Terms {
  const timing = time === '' ? { lane } : { finish_by: nextTime(time) };
  return { ...timing, max_cost_usd: cap || undefined, completion_window: WINDOW };
}

function estimateWith(api: Writer, keyId: string, body: Checked['body'], more: object): Promise<Estimate> {
  return answerOf(
    api.POST('/admin/v1/keys/{id}/estimate', { ...byId(keyId), body: { ...body, completion_window: WINDOW, ...more } }),
  );
}

export async function estimateOf(api: Writer, keyId: string, body: Checked['body']): Promise<Checked> {
  return { keyId, body, estimate: await estimateWith(api, keyId, body, {}) };
}

function sampleFacts({ sample, sampled_usd: cost, sampled_seconds: time }: Estimate): Record<string, ReactNode> {
  if (!sample) return {};
  const { requests, failed, cut_off: cutOff, longest_answer_tokens: longest, suggested_max_tokens: suggested } = sample;
  const outcome =
    failed > 0 && failed === requests
      ? 'The whole batch would probably fail likewise.'
      : `The batch will reuse ${failed > 0 ? 'the other' : 'their'} answers, unless you change the prompt or its settings.`;
  return {
    Sample: `${counted(requests, 'request')} for ${usd(sample.cost_usd)}, of which ${count(failed)} failed and ${count(cutOff)} were cut off. ${outcome}`,
    'Measured cost': cost && `${usd(cost.low)} to ${usd(cost.high)}, likely ${usd(cost.likely)}`,
    'Measured time, directly':
      time && `${duration(time.low)} to ${duration(time.high)}, likely ${duration(time.likely)}`,
    'Longest answer': suggested
      ? `${counted(longest, 'token')}. A limit of ${count(suggested)} is suggested.`
      : undefined,
  };
}

/** What a deadline does to the cost, and whether it can be kept. */
function DeadlineOutlook({
  checked: { keyId, body, estimate },
  values,
}: {
  checked: Checked;
  values: Values;
}): ReactNode {
  const [text] = useDebouncedValue(JSON.stringify(termsOf(values)), TYPING_PAUSE_MS);
  const terms = JSON.parse(text) as Terms;
  const { data } = useWrittenOnce(['outlook', body, terms, estimate.sample], (api) =>
    estimateWith(api, keyId, body, terms),
  );
  // A guess would only contradict what has been measured.
  const guess = data && !estimate.sample ? `Likely ${usd(data.likely_usd)}. ` : '';
  const notes = [...(data?.errors?.data ?? []), ...(data?.warnings ?? [])];
  return (
    <div role="status">
      <Text size="sm">
        To finish by {dateTime(terms.finish_by ?? 0)}, it takes the economy lane first, and the direct one when time
        runs short. {data && !data.errors && `${guess}At worst ${usd(data.worst_case_usd)}.`}
      </Text>
      {notes.map(({ message }) => (
        <Text key={message} size="sm" c="var(--warn)" className="prose">
          {withTimes(message)}
        </Text>
      ))}
    </div>
  );
}

export function StartBatch({
  checked,
  onStarted,
}: {
  checked: Checked;
  onStarted: (batchId: string) => void;
}): ReactNode {
  const [measured, setMeasured] = useState<Checked>();
  const shown = measured?.body.input_file_id === checked.body.input_file_id ? measured : checked;
  const { keyId, body, estimate } = shown;
  const send = async (api: Writer, values: Values, isSample: boolean): Promise<Schemas['Batch'] | undefined> => {
    const terms = termsOf(values);
    if (!isSample)
      return answerOf(api.POST('/admin/v1/keys/{id}/batches', { ...byId(keyId), body: { ...body, ...terms } }));
    const result = await estimateWith(api, keyId, body, { ...terms, sample: SAMPLE_SIZE });
    if (result.errors) throw new Error(result.errors.data[0]?.message);
    // Later estimates leave out the sample's answers, so the lanes beside them must too.
    const { lanes } = await estimateWith(api, keyId, body, {});
    setMeasured({ keyId, body, estimate: { ...result, lanes } });
    return undefined;
  };
  const checkCap = (cap: string): string | undefined =>
    Number(cap) < Number(estimate.least_cap_usd)
      ? `One request sets aside up to $${estimate.least_cap_usd}, so it could never start. Allow more, or limit the answers' length.`
      : undefined;
  return (
    <Form
      submit="Start the batch"
      also="Measure on a sample"
      initial={{ lane: usualLane(checked.estimate), max_cost_usd: '', finish_by: '' }}
      send={send}
      onDone={(batch) => {
        if (!batch) return;
        sayDone(`A batch of ${counted(estimate.requests, 'line')} has started.`);
        onStarted(batch.id);
      }}
    >
      {(values) => (
        <>
          <Facts
            facts={{
              Requests: count(estimate.requests),
              'Answered before': estimate.reused > 0 && `${count(estimate.reused)} of them, which cost nothing`,
              ...sampleFacts(estimate),
            }}
          />
          {TIME.parse(values.finish_by) === undefined ? (
            <LaneChoice estimate={estimate} />
          ) : (
            <DeadlineOutlook
              checked={shown}
              values={{ ...values, max_cost_usd: AMOUNT.parse(values.max_cost_usd) ?? '' }}
            />
          )}
          <SimpleGrid cols={{ base: 1, sm: 2 }} verticalSpacing="sm">
            <AmountField
              name="max_cost_usd"
              label="Spend at most"
              description="Empty for no cap beyond the budgets."
              check={checkCap}
            />
            <TimeField name="finish_by" label="Finish by" description="Empty for no deadline." />
          </SimpleGrid>
          <Text size="xs" c="dimmed">
            A sample runs up to {SAMPLE_SIZE} of the requests now, and is paid for.
          </Text>
        </>
      )}
    </Form>
  );
}
