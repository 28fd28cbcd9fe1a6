import { FileInput, NativeSelect, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { byId, client, type Schemas } from '../../api';
import { count } from '../../format';
import { Form, type Values } from '../../parts/actions';
import { KeySelect, UsdInput } from '../../parts/inputs';
import { Facts, Hint, Problem } from '../../parts/layout';
import { LaneChoice } from './lane-choice';

const MAX_SHOWN_FAULTS = 5;

interface Checked {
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
  const check = async ({ key: keyId = '', endpoint = '' }: Values): Promise<void> => {
    if (!file) throw new Error('Choose a file first.');
    const form = new FormData();
    form.set('purpose', 'batch');
    form.set('file', file);
    const uploaded = await client.POST('/admin/v1/keys/{id}/files', {
      ...byId(keyId),
      body: { file: '', purpose: 'batch' },
      bodySerializer: () => form,
    });
    const body = { input_file_id: uploaded.data?.id ?? '', endpoint };
    const { data: estimate } = await client.POST('/admin/v1/keys/{id}/estimate', { ...byId(keyId), body });
    setChecked(estimate && { keyId, body, estimate });
  };
  if (!checked || checked.estimate.errors) {
    return (
      <Form key="check" submit="Check and estimate" run={check}>
        <FileInput
          label="File"
          description="JSONL in OpenAI's batch format"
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
        <KeySelect />
        {checked?.estimate.errors && <Faults faults={checked.estimate.errors.data} />}
      </Form>
    );
  }
  const { keyId, body, estimate } = checked;
  return (
    <Form
      key="start"
      submit="Start the batch"
      run={({ cap, lane }) =>
        client
          .POST('/admin/v1/keys/{id}/batches', {
            ...byId(keyId),
            body: { ...body, max_cost_usd: cap, lane: lane === 'economy' ? lane : 'direct' },
          })
          .then(onStarted)
      }
    >
      <Facts facts={{ Requests: count(estimate.requests) }} />
      <LaneChoice estimate={estimate} />
      <UsdInput name="cap" label="Spend at most" description="Leave it empty for no cap beyond the budgets." />
    </Form>
  );
}
