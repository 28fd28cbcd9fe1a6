import { Button, Group, SimpleGrid, Text } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useFormContext } from 'react-hook-form';
import { useAddress } from '../../address';
import { answerOf, type Schemas } from '../../api';
import { CheckField, JsonField, LongTextField, NumberField, SelectField } from '../../forms/fields';
import { Form, isAsSent } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { Section } from '../../forms/section';
import type { Writer } from '../../forms/writing';
import { models } from '../../inputs/choices';
import { SMALL } from '../../parts/actions';
import { Hint, Panel } from '../../parts/layout';
import { SheetTrial } from '../trials/sheet-trial';
import { Faults } from '../work/batch-upload';
import { type Checked, estimateOf, StartBatch } from '../work/start-batch';
import { AnswerFields, schemaOf } from './answer-fields';
import { resultsMismatch } from './notices';
import { SheetRows } from './sheet-rows';

type Recipe = Schemas['SheetRecipe'];

/** A sheet that has been read, and has rows. */
export interface ReadySheet {
  params: { path: { id: string; file: string } };
  columns: string[];
  choice: Pick<Recipe, 'sheet' | 'header_line' | 'leave_out' | 'encoding'>;
  /** `files` is missing until they have all been sent. */
  attached?: Pick<Recipe, 'attach' | 'files'>;
}

const SHAPES = [
  { value: 'text', label: 'In one column' },
  { value: 'fields', label: 'In several columns' },
  { value: 'schema', label: 'In the columns of a JSON Schema' },
  { value: 'embedding', label: 'In one column, as an embedding' },
];
const BLANK = {
  ...{ prompt: '', system: '', model: 'general', max_tokens: '500', shape: 'text', parameters: '', reuse: true },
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

function recipeOf(values: Values): Recipe {
  const { prompt, system, model, max_tokens: tokens, shape, fields, json_schema: schema, parameters, reuse } = values;
  const common = {
    model,
    prompt,
    reuse,
    parameters: parameters ? (JSON.parse(parameters) as Recipe['parameters']) : undefined,
  };
  if (shape === 'embedding') return { ...common, endpoint: '/v1/embeddings' };
  const shaped =
    shape === 'fields'
      ? schemaOf(fields)
      : shape === 'schema'
        ? (JSON.parse(schema) as Recipe['json_schema'])
        : undefined;
  return { ...common, system: system || undefined, max_tokens: Number(tokens), json_schema: shaped };
}

/** With the cost and the error. */
function answerColumnCount(values: Values): number {
  return Math.max(Object.keys(recipeOf(values).json_schema?.properties ?? {}).length, 1) + 2;
}

function Mismatch({ columns, values }: { columns: string[]; values: Values }): ReactNode {
  const { json_schema: schema, endpoint } = recipeOf(values);
  const fields = schema ? Object.keys(schema.properties) : [endpoint ? 'embedding' : 'answer'];
  const warning = values.reuse && resultsMismatch(columns, fields);
  return (
    warning && (
      <Text size="sm" c="var(--warn)" role="status" className="prose">
        {warning}
      </Text>
    )
  );
}

/** The gateway names a document by its id, which the person has never seen. */
function withNames(message: string, sheet: ReadySheet | undefined): string {
  const [name, id] = Object.entries(sheet?.attached?.files ?? {}).find(([, one]) => message.includes(one)) ?? [];
  return name === undefined ? message : message.replace(id ?? '', () => name);
}

function refuseNoSheet(): never {
  throw new Error('First choose a file that can be read, and has rows.');
}

function bringIntoView(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'center' });
}

function PromptField({ columns, hasDocuments }: { columns: string[]; hasDocuments: boolean }): ReactNode {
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
        description={`${hasDocuments ? "Each row's document is sent with it. " : ''}Click a column to put its cell into the prompt.`}
        required
        rows={4}
        placeholder={`Summarise in one sentence${hasDocuments ? '.' : `: {{${columns.at(-1) ?? ''}}}`}`}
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
  const { filters, filter } = useAddress();
  const wholeRecipe = (values: Values): Recipe => {
    const { choice, attached } = sheet ?? refuseNoSheet();
    if (attached && !attached.files) throw new Error('The documents have not all been sent yet.');
    return { ...choice, ...attached, ...recipeOf(values) };
  };
  const send = async (api: Writer, values: Values, isTrial: boolean): Promise<void> => {
    const { params } = sheet ?? refuseNoSheet();
    const request = { params, body: wholeRecipe(values) };
    const from = { values: structuredClone(values), sheet: sheetText };
    if (isTrial) {
      const result = await answerOf(api.POST('/admin/v1/keys/{id}/sheets/{file}/trial', request)).catch(
        (error: unknown) => {
          if (error instanceof Error) error.message = withNames(error.message, sheet);
          throw error;
        },
      );
      for (const { cells } of result.rows) cells.push(withNames(cells.pop() ?? '', sheet));
      setTrial({ ...from, result });
      return;
    }
    const { id } = await answerOf(api.POST('/admin/v1/keys/{id}/sheets/{file}/requests', request));
    const { endpoint = '/v1/chat/completions' } = request.body;
    const body = { input_file_id: id, endpoint, reuse: values.reuse, validate_output: true };
    setChecked({ ...from, result: await estimateOf(api, params.path.id, body) });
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
          buttons={
            <Button variant="default" onClick={() => filter({ compare: filters.compare ? undefined : 'true' })}>
              {filters.compare ? 'Stop comparing' : 'Compare with others'}
            </Button>
          }
        >
          {(values) => (
            <>
              <WhenChanged text={JSON.stringify(values)} tell={setShownText} />
              <PromptField columns={sheet?.columns ?? []} hasDocuments={sheet?.attached !== undefined} />
              {values.shape !== 'embedding' && (
                <LongTextField name="system" label="Instructions for every row" rows={2} />
              )}
              <SimpleGrid cols={{ base: 1, sm: 3 }} verticalSpacing="sm">
                <PickField
                  name="model"
                  label="Route or model"
                  source={models({
                    withRoutes: true,
                    output: values.shape === 'embedding' ? 'embeddings' : 'text',
                    keyId: sheet?.params.path.id,
                  })}
                  required
                />
                {values.shape !== 'embedding' && (
                  <NumberField name="max_tokens" label="Longest answer, in tokens" required />
                )}
                <SelectField name="shape" label="The answer goes" data={SHAPES} />
              </SimpleGrid>
              {values.shape === 'fields' && <AnswerFields values={values.fields} />}
              {values.shape === 'schema' && <JsonField name="json_schema" label="JSON Schema" rows={8} />}
              <CheckField
                name="reuse"
                label="Pay for no answer twice"
                description="Rows keep the answers that the sheet has. Rows that you have tried or run before, with the same prompt and settings, cost nothing."
              />
              <Section title="More settings">
                <JsonField
                  name="parameters"
                  label="Parameters"
                  description="Further fields of each request, as JSON."
                  placeholder='{"temperature": 0}'
                  required={false}
                  rows={2}
                />
              </Section>
            </>
          )}
        </Form>
        {trial && !holds(trial) && <Hint>These answers are from before your last change.</Hint>}
        {trial && (
          <SheetRows
            label="Trial"
            {...trial.result}
            inputCount={trial.result.columns.length - answerColumnCount(trial.values)}
          />
        )}
      </Panel>
      {filters.compare && (
        <SheetTrial
          sheet={sheet}
          basis={shownText + sheetText}
          recipeOf={() => wholeRecipe(JSON.parse(shownText) as Values)}
          onStarted={(id) => filter({ trial: id, compare: undefined })}
        />
      )}
      {/* It is only hidden while its estimate is out of date, so that its cap and its lane stay. */}
      {checked && (
        <div ref={holds(checked) ? bringIntoView : undefined} hidden={!holds(checked)}>
          <Panel title="4. Run it">
            <Mismatch columns={sheet?.columns ?? []} values={checked.values} />
            {checked.result.estimate.errors && (
              <Faults
                faults={checked.result.estimate.errors.data.map((fault) => ({
                  ...fault,
                  message: withNames(fault.message, sheet),
                }))}
              />
            )}
            <div hidden={checked.result.estimate.errors !== null}>
              <StartBatch checked={checked.result} onStarted={onStarted} />
            </div>
          </Panel>
        </div>
      )}
    </>
  );
}
