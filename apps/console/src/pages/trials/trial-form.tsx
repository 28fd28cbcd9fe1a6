import { SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import type { Schemas } from '../../api';
import { count, counted, usd } from '../../format';
import { sayDone } from '../../forms/changes';
import { AmountField, NumberField, SelectField } from '../../forms/fields';
import { Form, isAsSent } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { Section } from '../../forms/section';
import type { Writer } from '../../forms/writing';
import { models } from '../../inputs/choices';
import { Facts } from '../../parts/layout';

type Estimate = Schemas['TrialEstimate'];

const LANES = [
  { value: 'direct', label: 'Direct: it starts at once' },
  { value: 'economy', label: 'Economy: half price, up to a day' },
];
const TERMS = { lane: 'direct', max_cost_usd: '', margin: '5', judge: '' };

/** What both kinds of trial send. */
interface Terms {
  lane: 'direct' | 'economy';
  margin: number;
  judge: string | undefined;
  reuse: boolean;
}

export interface Estimated {
  estimate: Estimate;
  start: (api: Writer, capUsd: string | undefined) => Promise<Schemas['Trial']>;
}

type Known = Estimated & { from: object };

export function LeftOut({ reasons }: { reasons: Estimate['left_out'] }): ReactNode {
  return reasons.map(({ code, calls, message }) => (
    <Text key={code} size="sm" c="var(--warn)" className="prose">
      Left out: {counted(calls, 'call')}. {message}
    </Text>
  ));
}

function Outlook({ estimate, holds, forget }: { estimate: Estimate; holds: boolean; forget: () => void }): ReactNode {
  useEffect(() => {
    if (!holds) forget();
  }, [holds, forget]);
  const { rows, calls, reused, likely_usd: likely, worst_case_usd: worst } = estimate;
  return (
    <div role="status">
      <Facts
        facts={{
          Rows: `${count(rows)}, which take ${counted(calls, 'call')} besides a judge's`,
          'Answered before': reused > 0 && `${count(reused)}, which cost nothing`,
          Cost: `Likely ${usd(likely)}, at worst ${usd(worst)}`,
          Judge:
            Number(estimate.judge_usd) > 0 &&
            `About ${usd(estimate.judge_usd)} more, if every answer is prose and differs`,
        }}
      />
      <LeftOut reasons={estimate.left_out} />
    </div>
  );
}

function checkMargin(text: string): string | undefined {
  return Number(text) >= 0.5 && Number(text) <= 25 ? undefined : 'This must be from 0.5 to 25.';
}

/** Its button first gives an estimate, and starts the trial only while that holds. */
export function TrialForm<Own extends object>({
  initial,
  basis = '',
  estimate,
  onStarted,
  children,
}: {
  initial: Own;
  /** What else the estimate rests on. */
  basis?: string;
  estimate: (api: Writer, values: Own, terms: Terms) => Promise<Estimated>;
  onStarted: (id: string) => void;
  children: (values: Own) => ReactNode;
}): ReactNode {
  type Values = Own & typeof TERMS;
  const [known, setKnown] = useState<Known>();
  const groundsOf = (values: Values): object => ({ ...values, max_cost_usd: '', basis });
  const send = async (api: Writer, values: Values): Promise<Schemas['Trial'] | Known> => {
    if (known && isAsSent(groundsOf(values), known.from)) return known.start(api, values.max_cost_usd || undefined);
    const { lane, margin, judge } = values;
    const terms = { lane: lane as Terms['lane'], margin: Number(margin) / 100, judge: judge || undefined, reuse: true };
    return { ...(await estimate(api, values, terms)), from: structuredClone(groundsOf(values)) };
  };
  return (
    <Form<Values, Schemas['Trial'] | Known>
      submit={known ? 'Start the trial' : 'Estimate the trial'}
      initial={{ ...initial, ...TERMS }}
      send={send}
      onDone={(done) => {
        // Not sooner, since the form takes no key and no click until now.
        if ('start' in done) setKnown(done);
        else {
          sayDone('The trial has started.');
          onStarted(done.id);
        }
      }}
    >
      {(values) => (
        <>
          {children(values)}
          <SimpleGrid cols={{ base: 1, sm: 2 }} verticalSpacing="sm">
            <SelectField name="lane" label="Lane" data={LANES} />
            <AmountField name="max_cost_usd" label="Spend at most" placeholder="No cap" />
          </SimpleGrid>
          <Section title="Margin and judge">
            <NumberField
              name="margin"
              label="Margin, in points"
              description="How much worse a candidate may be, and still be as good."
              required
              check={checkMargin}
            />
            <PickField
              name="judge"
              label="Judge"
              description="The model that compares prose."
              placeholder="The baseline's"
              source={models({ withRoutes: true, output: 'text' })}
            />
          </Section>
          {known && (
            <Outlook
              estimate={known.estimate}
              holds={isAsSent(groundsOf(values), known.from)}
              forget={() => setKnown(undefined)}
            />
          )}
        </>
      )}
    </Form>
  );
}
