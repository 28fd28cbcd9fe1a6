import { Button, Group, NativeSelect, SimpleGrid, Stack, Textarea, TextInput } from '@mantine/core';
import { type ReactNode, useRef, useState } from 'react';
import { answerOf, byId, client, type Schemas } from '../../api';
import { Form, SMALL, type Values } from '../../parts/actions';
import { JsonInput, parseJsonField } from '../../parts/inputs';
import { Panel } from '../../parts/layout';
import { ModelSelect } from '../../parts/model-inputs';
import { AnswerFields, type Field, schemaOf } from './answer-fields';
import { type Checked, Faults, StartBatch } from './batch-upload';
import { SheetRows } from './sheet-rows';

type Recipe = Schemas['SheetRecipe'];

interface Props {
  params: { path: { id: string; file: string } };
  columns: string[];
  choice: Pick<Recipe, 'sheet' | 'header_line' | 'encoding'>;
  onStarted: (batchId: string) => void;
}

const SHAPES = [
  { value: 'text', label: 'In one column' },
  { value: 'fields', label: 'In several columns' },
  { value: 'schema', label: 'In the columns of a JSON Schema' },
];
const EXAMPLE_SCHEMA = schemaOf([{ name: 'summary', kind: 'string', choices: '' }]);
const TRY = 'Try five rows';

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'center' });
}

export function SheetPrompt({ params, columns, choice, onStarted }: Props): ReactNode {
  const [prompt, setPrompt] = useState('');
  const [shape, setShape] = useState('text');
  const [fields, setFields] = useState<Field[]>([{ name: '', kind: 'string', choices: '' }]);
  const [trial, setTrial] = useState<Schemas['SheetTrial']>();
  const [checked, setChecked] = useState<Checked>();
  const box = useRef<HTMLTextAreaElement>(null);
  // An estimate belongs to the prompt that it was made for.
  const changed = (): void => setChecked(undefined);
  const insert = (column: string): void => {
    const area = box.current;
    if (!area) return;
    area.setRangeText(`{{${column}}}`, area.selectionStart, area.selectionEnd, 'end');
    area.focus();
    setPrompt(area.value);
    changed();
  };
  const go = async ({ button, model = '', system, tokens, schema }: Values): Promise<void> => {
    const jsonSchema =
      shape === 'fields'
        ? schemaOf(fields)
        : shape === 'schema'
          ? (parseJsonField(schema, 'The schema') as Recipe['json_schema'])
          : undefined;
    const recipe = {
      params,
      body: { ...choice, model, prompt, system, max_tokens: Number(tokens), json_schema: jsonSchema },
    };
    if (button === TRY) {
      setTrial(await answerOf(client.POST('/admin/v1/keys/{id}/sheets/{file}/trial', recipe)));
      return;
    }
    const keyId = params.path.id;
    const body = {
      input_file_id: (await answerOf(client.POST('/admin/v1/keys/{id}/sheets/{file}/requests', recipe))).id,
      endpoint: '/v1/chat/completions',
    };
    setChecked({
      keyId,
      body,
      estimate: await answerOf(client.POST('/admin/v1/keys/{id}/estimate', { ...byId(keyId), body })),
    });
  };
  return (
    <>
      <Panel title="3. Write the prompt">
        <Form submit="Estimate the whole sheet" also={TRY} run={go}>
          <Stack gap="sm" onChange={changed}>
            <Textarea
              ref={box}
              label="Prompt"
              description="Click a column to put its cell into the prompt."
              required
              rows={4}
              placeholder={`Summarise in one sentence: {{${columns.at(-1) ?? ''}}}`}
              value={prompt}
              onChange={(event) => setPrompt(event.currentTarget.value)}
            />
            <Group gap={6} role="group" aria-label="Columns">
              {columns
                .filter(Boolean)
                .slice(0, 100)
                .map((column, index) => (
                  <Button key={index} {...SMALL} maw={220} onClick={() => insert(column)}>
                    {column}
                  </Button>
                ))}
            </Group>
            <Textarea name="system" label="Instructions for every row" rows={2} />
            <SimpleGrid cols={{ base: 1, sm: 3 }} verticalSpacing="sm">
              <ModelSelect
                name="model"
                label="Route or model"
                withRoutes
                output="text"
                keyId={params.path.id}
                required
                defaultValue="general"
                onChange={changed}
              />
              <TextInput
                name="tokens"
                type="number"
                min={1}
                required
                label="Longest answer, in tokens"
                defaultValue={500}
              />
              <NativeSelect
                label="The answer goes"
                data={SHAPES}
                value={shape}
                onChange={(event) => setShape(event.currentTarget.value)}
              />
            </SimpleGrid>
            {shape === 'fields' && (
              <AnswerFields
                fields={fields}
                onChange={(next) => {
                  setFields(next);
                  changed();
                }}
              />
            )}
            {shape === 'schema' && (
              <JsonInput name="schema" label="JSON Schema" required rows={8} json={EXAMPLE_SCHEMA} />
            )}
          </Stack>
        </Form>
        {trial && <SheetRows label="Trial" {...trial} />}
      </Panel>
      {checked && (
        <div ref={bringIntoView}>
          <Panel title="4. Run it">
            {checked.estimate.errors ? (
              <Faults faults={checked.estimate.errors.data} />
            ) : (
              <StartBatch checked={checked} onStarted={({ id }) => onStarted(id)} />
            )}
          </Panel>
        </div>
      )}
    </>
  );
}
