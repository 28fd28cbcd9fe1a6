import { FileInput, NativeSelect, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Navigate } from 'react-router';
import { answerOf, byId, client, type Schemas, withFile } from '../../api';
import { count } from '../../format';
import { Form, type Values } from '../../parts/actions';
import { UsdInput } from '../../parts/inputs';
import { Facts, Hint, Problem } from '../../parts/layout';
import { usePayer } from '../../parts/payer';
import { LaneChoice } from './lane-choice';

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

export function BatchUpload({ onStarted }: { onStarted: () => void }): ReactNode {
  const [file, setFile] = useState<File | null>(null);
  const [checked, setChecked] = useState<Checked>();
  const payer = usePayer();
  const check = async ({ endpoint = '' }: Values): Promise<void> => {
    if (!file) throw new Error('Choose a file first.');
    const keyId = await payer.ensureKey();
    const uploaded = await answerOf(
      client.POST('/admin/v1/keys/{id}/files', { ...byId(keyId), ...withFile(file, { purpose: 'batch' as const }) }),
    );
    const body = { input_file_id: uploaded.id, endpoint };
    const { data: estimate } = await client.POST('/admin/v1/keys/{id}/estimate', { ...byId(keyId), body });
    setChecked(estimate && { keyId, body, estimate });
  };
  if (file && /\.(csv|tsv|xlsx?)$/i.test(file.name)) return <Navigate to="/spreadsheet" state={{ file }} />;
  if (!checked || checked.estimate.errors) {
    return (
      <Form key="check" submit="Check and estimate" run={check}>
        <FileInput
          label="File"
          description="JSONL in OpenAI's batch format, or a spreadsheet"
          placeholder="Choose a file"
          value={file}
          onChange={setFile}
        />
        <NativeSelect
          name="endpoint"
          label="Kind of request"
          data={[
            { value: '/v1/chat/completions', label: 'Chat' },
            { value: '/v1/embeddings', label: 'Embeddings' },
          ]}
        />
        {payer.field}
        {checked?.estimate.errors && <Faults faults={checked.estimate.errors.data} />}
      </Form>
    );
  }
  return <StartBatch checked={checked} onStarted={onStarted} />;
}

export function StartBatch({
  checked: { keyId, body, estimate },
  onStarted,
}: {
  checked: Checked;
  onStarted: (batch: Schemas['Batch']) => void;
}): ReactNode {
  return (
    <Form
      key="start"
      submit="Start the batch"
      run={({ cap, lane }) =>
        answerOf(
          client.POST('/admin/v1/keys/{id}/batches', {
            ...byId(keyId),
            body: { ...body, completion_window: '7d', max_cost_usd: cap, lane: lane === 'economy' ? lane : 'direct' },
          }),
        ).then(onStarted)
      }
    >
      <Facts facts={{ Requests: count(estimate.requests) }} />
      <LaneChoice estimate={estimate} />
      <UsdInput name="cap" label="Spend at most" description="Leave it empty for no cap beyond the budgets." />
    </Form>
  );
}
