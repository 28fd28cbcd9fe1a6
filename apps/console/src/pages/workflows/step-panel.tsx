import { Button, NativeSelect, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { PAGE, useAddress } from '../../address';
import { client, type Schemas } from '../../api';
import { SMALL } from '../../parts/actions';
import { Hint, Loaded, Panel, Problem } from '../../parts/layout';
import { useSession } from '../../session';
import { RUN, useLook } from './looks';
import { Transcript, TRANSCRIPT } from './transcript';
import { AgentAnswer, Result, Value } from './values';
import { type Wait, WaitForm } from './wait-form';

type Step = Schemas['StepSummary'];

const MAX_SHOWN_WAITS = 10;
const MAX_LISTED_ITEMS = 200;

/** What the address holds of one step, and must forget for the next. */
export const STEP_VIEW = { item: [], [`${TRANSCRIPT}_${PAGE}`]: [] };

/** A number that is typed counts only once it is entered, since each look is audited. */
function ItemChoice({ index, total, waiting }: { index: number; total: number; waiting: number[] }): ReactNode {
  const { show } = useAddress();
  const choose = (text: string): void => {
    if (/^\d+$/.test(text) && Number(text) !== index)
      show({ ...STEP_VIEW, item: [String(Math.min(Number(text), total - 1))] });
  };
  if (total <= MAX_LISTED_ITEMS)
    return (
      <NativeSelect
        label="Item"
        size="xs"
        w={160}
        value={index}
        data={Array.from({ length: total }, (_, at) => ({
          value: String(at),
          label: waiting.includes(at) ? `${at} (waits)` : String(at),
        }))}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      />
    );
  return (
    <TextInput
      key={index}
      label={`Item, from 0 to ${total - 1}`}
      description={
        waiting.length > 0 &&
        `Waiting: ${waiting.slice(0, MAX_SHOWN_WAITS).join(', ')}${waiting.length > MAX_SHOWN_WAITS ? '…' : ''}`
      }
      size="xs"
      w={160}
      inputMode="numeric"
      defaultValue={index}
      onBlur={({ currentTarget }) => choose(currentTarget.value.trim())}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && choose(currentTarget.value.trim())}
    />
  );
}

function Agent({
  id,
  name,
  step: { items, status },
  output,
  waits,
}: {
  id: string;
  name: string;
  step: Step;
  output: unknown;
  waits: Wait[];
}): ReactNode {
  const { item = '' } = useAddress().filters;
  const waiting = [...new Set(waits.map((wait) => wait.index))];
  const index = items && /^\d+$/.test(item) && Number(item) < items.total ? Number(item) : (waiting[0] ?? 0);
  return (
    <>
      {items && <ItemChoice index={index} total={items.total} waiting={waiting} />}
      {status === 'succeeded' && (
        <AgentAnswer value={items && Array.isArray(output) ? (output as unknown[])[index] : output} />
      )}
      <Transcript id={id} name={name} index={index} />
    </>
  );
}

function StepContent({ id, name, step }: { id: string; name: string; step: Step }): ReactNode {
  const query = useLook(() => client.GET(`${RUN}/steps/{name}`, { params: { path: { id, name } } }));
  const { kind, status, items } = step;
  const Shown = kind === 'http' || kind === 'search' ? Result : Value;
  return (
    <Loaded query={query}>
      {({ output, schema, waits }) => (
        <>
          {kind !== 'agent' && (status === 'succeeded' || status === 'skipped') && <Shown value={output} />}
          {waits.slice(0, MAX_SHOWN_WAITS).map((wait) => (
            <Stack key={`${wait.index} ${wait.round}`} gap={4} className="message" maw={640}>
              {items && <Hint>Item {wait.index}</Hint>}
              <WaitForm
                runId={id}
                step={name}
                wait={{ ...wait, schema: wait.schema ?? schema }}
                onGone={query.refetch}
              />
            </Stack>
          ))}
          {waits.length > MAX_SHOWN_WAITS && <Hint>More appear as these are answered.</Hint>}
          {kind === 'agent' && status !== 'pending' && items?.total !== 0 && (
            <Agent {...{ id, name, step, output, waits }} />
          )}
        </>
      )}
    </Loaded>
  );
}

export function StepPanel({ run, name, step }: { run: Schemas['RunSummary']; name: string; step: Step }): ReactNode {
  const [refreshes, setRefreshes] = useState(0);
  const { kind, status, items, calls, error, answered_by: answeredBy } = step;
  const isErased = run.input_erased || run.output_erased;
  const showsContent = useSession().may('manager', 'member') && !isErased;
  const isAtWork = kind === 'agent' && (status === 'running' || status === 'waiting_for_input');
  // An agent can go from one approval to the next between two readings of the run.
  const question = kind === 'agent' && status === 'waiting_for_input' && !items ? calls : 0;
  return (
    <Panel
      title={name}
      hint={answeredBy ? `${items || kind === 'agent' ? 'Last answered' : 'Answered'} by ${answeredBy}` : undefined}
      actions={
        showsContent &&
        isAtWork && (
          <Button {...SMALL} onClick={() => setRefreshes(refreshes + 1)}>
            Refresh
          </Button>
        )
      }
    >
      {error && <Problem>{error.message}</Problem>}
      {isErased && <Hint>Its content has been erased.</Hint>}
      {['pending', 'running', 'cancelled'].includes(status) && (
        <Hint>{status === 'cancelled' ? 'It did not finish.' : 'It has given nothing yet.'}</Hint>
      )}
      {showsContent && (
        <StepContent key={[name, status, run.status, question, refreshes].join()} id={run.id} name={name} step={step} />
      )}
    </Panel>
  );
}
