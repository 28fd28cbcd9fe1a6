import { Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { answerOf, byId, type Schemas, withFile } from '../../api';
import { count, counted } from '../../format';
import { sayDone } from '../../forms/changes';
import { AmountField, FileField, SelectField } from '../../forms/fields';
import { Form } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { forgetUnsaved, useUnsaved } from '../../forms/unsaved';
import type { Writer } from '../../forms/writing';
import { Facts, Hint, Problem } from '../../parts/layout';
import { usePayer } from '../../parts/payer';
import { LaneChoice, usualLane } from './lane-choice';

const ENDPOINTS = [
  { value: '/v1/chat/completions', label: 'Chat' },
  { value: '/v1/embeddings', label: 'Embeddings' },
];
const BLANK = { file: null as File | null, endpoint: '/v1/chat/completions', payer: '' };
const MAX_SHOWN_FAULTS = 5;

export interface Checked {
  keyId: string;
  body: { input_file_id: string; endpoint: string };
  estimate: Schemas['BatchEstimate'];
}

export function Faults({ faults }: { faults: { line: number | null; message: string }[] }): ReactNode {
  return (
    <Stack gap={4}>
      {faults.slice(0, MAX_SHOWN_FAULTS).map(({ line, message }) => (
        <Problem key={line}>{line === null ? message : `Line ${line}: ${message}`}</Problem>
      ))}
      {faults.length > MAX_SHOWN_FAULTS && <Hint>And at least {faults.length - MAX_SHOWN_FAULTS} more.</Hint>}
    </Stack>
  );
}

export async function estimateOf(api: Writer, keyId: string, body: Checked['body']): Promise<Checked> {
  return { keyId, body, estimate: await answerOf(api.POST('/admin/v1/keys/{id}/estimate', { ...byId(keyId), body })) };
}

export function BatchUpload({ onStarted }: { onStarted: () => void }): ReactNode {
  const [checked, setChecked] = useState<Checked>();
  const payer = usePayer();
  const navigate = useNavigate();
  const isReady = checked !== undefined && !checked.estimate.errors;
  useUnsaved(isReady && 'The batch has not been started.');
  const check = async (api: Writer, { file, endpoint, payer: chosen }: typeof BLANK): Promise<Checked> => {
    const keyId = await payer.keyOf(api, chosen);
    const { id } = await answerOf(
      api.POST('/admin/v1/keys/{id}/files', {
        ...byId(keyId),
        ...withFile(file as File, { purpose: 'batch' as const }),
      }),
    );
    return estimateOf(api, keyId, { input_file_id: id, endpoint });
  };
  const onFile = (file: File | null): void => {
    setChecked(undefined);
    if (!file || !/\.(csv|tsv|xls[xm]?)$/i.test(file.name)) return;
    forgetUnsaved();
    void navigate('/spreadsheet', { state: { file } });
  };
  if (isReady) return <StartBatch checked={checked} onStarted={onStarted} />;
  return (
    <Form submit="Check and estimate" initial={BLANK} send={check} onDone={setChecked}>
      <FileField
        name="file"
        label="File"
        description="JSONL in OpenAI's batch format, or a spreadsheet"
        onChosen={onFile}
      />
      <SelectField name="endpoint" label="Kind of request" data={ENDPOINTS} />
      {payer.choice && <PickField name="payer" {...payer.choice} />}
      {checked?.estimate.errors && <Faults faults={checked.estimate.errors.data} />}
    </Form>
  );
}

export function StartBatch({
  checked: { keyId, body, estimate },
  onStarted,
}: {
  checked: Checked;
  onStarted: (batchId: string) => void;
}): ReactNode {
  return (
    <Form
      submit="Start the batch"
      initial={{ lane: usualLane(estimate), max_cost_usd: '' }}
      send={(api, { lane, max_cost_usd: cap }) =>
        answerOf(
          api.POST('/admin/v1/keys/{id}/batches', {
            ...byId(keyId),
            body: { ...body, completion_window: '7d', max_cost_usd: cap || undefined, lane },
          }),
        )
      }
      onDone={({ id }) => {
        sayDone(`A batch of ${counted(estimate.requests, 'line')} has started.`);
        onStarted(id);
      }}
    >
      <Facts facts={{ Requests: count(estimate.requests) }} />
      <LaneChoice estimate={estimate} />
      <AmountField
        name="max_cost_usd"
        label="Spend at most"
        description="Leave it empty for no cap beyond the budgets."
      />
    </Form>
  );
}
