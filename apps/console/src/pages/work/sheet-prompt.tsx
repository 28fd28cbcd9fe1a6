import { Button, Group, SimpleGrid } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useFormContext } from 'react-hook-form';
import { answerOf, type Schemas } from '../../api';
import { JsonField, LongTextField, NumberField, SelectField } from '../../forms/fields';
import { Form, isAsSent } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import type { Writer } from '../../forms/writing';
import { models } from '../../inputs/choices';
import { SMALL } from '../../parts/actions';
import { Hint, Panel } from '../../parts/layout';
import { AnswerFields, schemaOf } from './answer-fields';
import { type Checked, estimateOf, Faults, StartBatch } from './batch-upload';
import { SheetRows } from './sheet-rows';

type Recipe = Schemas['SheetRecipe'];

/** A sheet that has been read, and has rows. */
export interface ReadySheet {
  params: { path: { id: string; file: string } };
  columns: string[];
  choice: Pick<Recipe, 'sheet' | 'header_line' | 'leave_out' | 'encoding'>;
}

const SHAPES = [
  { value: 'text', label: 'In one column' },
  { value: 'fields', label: 'In several columns' },
  { value: 'schema', label: 'In the columns of a JSON Schema' },
];
const BLANK = {
  ...{ prompt: '', system: '', model: 'general', max_tokens: '500', shape: 'text' },
  fields: [{ name: '', kind: 'string', choices: '' }],
  json_schema: JSON.stringify(schemaOf([{ name: 'summary', kind: 'string', choices: '' }]), null, 2),
};
type Values = typeof BLANK;

/** What was worked out, and from what. */
interface Worked<Result> {
  result: Result;
  values: Values;
  sheet: string;
}

function recipeOf({ prompt, system, model, max_tokens: tokens, shape, fields, json_schema: schema }: Values): Recipe {
  const shaped =
    shape === 'fields'
      ? schemaOf(fields)
      : shape === 'schema'
        ? (JSON.parse(schema) as Recipe['json_schema'])
        : undefined;
  return { model, prompt, system: system || undefined, max_tokens: Number(tokens), json_schema: shaped };
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'center' });
}

function PromptField({ columns }: { columns: string[] }): ReactNode {
  const { setValue } = useFormContext();
  const box = useRef<HTMLTextAreaElement>(null);
  const insert = (column: string): void => {
    const area = box.current;
    if (!area || area.readOnly) return;
    area.setRangeText(`{{${column}}}`, area.selectionStart, area.selectionEnd, 'end');
    area.focus();
    setValue('prompt', area.value, { shouldDirty: true });
  };
  return (
    <>
      <LongTextField
        ref={box}
        name="prompt"
        label="Prompt"
        description="Click a column to put its cell into the prompt."
        required
        rows={4}
        placeholder={`Summarise in one sentence: {{${columns.at(-1) ?? ''}}}`}
      />
      <Group gap={6} role="group" aria-label="Columns">
        {columns.slice(0, 100).map((column, index) => (
          <Button key={index} {...SMALL} maw={220} data-once onClick={() => insert(column)}>
            {column}
          </Button>
        ))}
      </Group>
    </>
  );
}

function WhenChanged({ text, tell }: { text: string; tell: (text: string) => void }): ReactNode {
  useEffect(() => tell(text), [text, tell]);
  return null;
}

/** It stays while another file, sheet or payer is read, and so keeps the prompt. `sheet` is undefined meanwhile. */
export function SheetPrompt({
  sheet,
  onStarted,
}: {
  sheet: ReadySheet | undefined;
  onStarted: (batchId: string) => void;
}): ReactNode {
  const [trial, setTrial] = useState<Worked<Schemas['SheetTrial']>>();
  const [checked, setChecked] = useState<Worked<Checked>>();
  const [shownText, setShownText] = useState('{}');
  const sheetText = JSON.stringify(sheet ?? null);
  const holds = (worked: Worked<unknown>): boolean =>
    worked.sheet === sheetText && isAsSent(JSON.parse(shownText) as Values, worked.values);
  const send = async (api: Writer, values: Values, isTrial: boolean): Promise<void> => {
    if (!sheet) throw new Error('First choose a file that can be read, and has rows.');
    const { params, choice } = sheet;
    const request = { params, body: { ...choice, ...recipeOf(values) } };
    const from = { values: structuredClone(values), sheet: sheetText };
    if (isTrial) {
      setTrial({
        ...from,
        result: await answerOf(api.POST('/admin/v1/keys/{id}/sheets/{file}/trial', request)),
      });
      return;
    }
    const { id } = await answerOf(api.POST('/admin/v1/keys/{id}/sheets/{file}/requests', request));
    setChecked({
      ...from,
      result: await estimateOf(api, params.path.id, { input_file_id: id, endpoint: '/v1/chat/completions' }),
    });
  };
  return (
    <>
      <Panel title="3. Write the prompt">
        <Form
          submit="Estimate the whole sheet"
          also="Try five rows"
          initial={BLANK}
          isUnsaved={({ prompt }) => prompt !== ''}
          send={send}
        >
          {(values) => (
            <>
              <WhenChanged text={JSON.stringify(values)} tell={setShownText} />
              <PromptField columns={sheet?.columns ?? []} />
              <LongTextField name="system" label="Instructions for every row" rows={2} />
              <SimpleGrid cols={{ base: 1, sm: 3 }} verticalSpacing="sm">
                <PickField
                  name="model"
                  label="Route or model"
                  source={models({ withRoutes: true, output: 'text', keyId: sheet?.params.path.id })}
                  required
                />
                <NumberField name="max_tokens" label="Longest answer, in tokens" required />
                <SelectField name="shape" label="The answer goes" data={SHAPES} />
              </SimpleGrid>
              {values.shape === 'fields' && <AnswerFields values={values.fields} />}
              {values.shape === 'schema' && <JsonField name="json_schema" label="JSON Schema" rows={8} />}
            </>
          )}
        </Form>
        {trial && !holds(trial) && <Hint>These answers are from before your last change.</Hint>}
        {trial && (
          <SheetRows
            label="Trial"
            {...trial.result}
            inputCount={(JSON.parse(trial.sheet) as ReadySheet).columns.length}
          />
        )}
      </Panel>
      {/* It is only hidden while its estimate is out of date, so that its cap and its lane stay. */}
      {checked && (
        <div ref={holds(checked) ? bringIntoView : undefined} hidden={!holds(checked)}>
          <Panel title="4. Run it">
            {checked.result.estimate.errors && <Faults faults={checked.result.estimate.errors.data} />}
            <div hidden={checked.result.estimate.errors !== null}>
              <StartBatch checked={checked.result} onStarted={onStarted} />
            </div>
          </Panel>
        </div>
      )}
    </>
  );
}
