import { Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import { answerOf, byId, withFile } from '../../api';
import { CheckField, FileField, SelectField } from '../../forms/fields';
import { Form } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { forgetUnsaved, useUnsaved } from '../../forms/unsaved';
import type { Writer } from '../../forms/writing';
import { Hint, Problem } from '../../parts/layout';
import { usePayer } from '../../parts/payer';
import { type Checked, estimateOf, StartBatch } from './start-batch';

const ENDPOINTS = [
  { value: '/v1/chat/completions', label: 'Chat' },
  { value: '/v1/embeddings', label: 'Embeddings' },
];
const BLANK = {
  file: null as File | null,
  endpoint: '/v1/chat/completions',
  payer: '',
  reuse: false,
  validate_output: false,
};
const MAX_SHOWN_FAULTS = 5;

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
  const [checked, setChecked] = useState<Checked>();
  const payer = usePayer();
  const navigate = useNavigate();
  const isReady = checked !== undefined && !checked.estimate.errors;
  useUnsaved(isReady && 'The batch has not been started.');
  const check = async (api: Writer, { file, payer: chosen, ...terms }: typeof BLANK): Promise<Checked> => {
    const keyId = await payer.keyOf(api, chosen);
    const { id } = await answerOf(
      api.POST('/admin/v1/keys/{id}/files', {
        ...byId(keyId),
        ...withFile(file as File, { purpose: 'batch' as const }),
      }),
    );
    return estimateOf(api, keyId, { input_file_id: id, ...terms });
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
      <CheckField name="reuse" label="Reuse my earlier answers to the same requests" />
      <CheckField name="validate_output" label="Fail a line whose answer is off its schema, cut off or empty" />
      {payer.choice && <PickField name="payer" {...payer.choice} />}
      {checked?.estimate.errors && <Faults faults={checked.estimate.errors.data} />}
    </Form>
  );
}
