import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { answerOf, byId, byName, client, type Schemas } from '../../api';
import { unlessEmpty } from '../../format';
import { CheckField, LongTextField, SelectField } from '../../forms/fields';
import { faultAt } from '../../forms/form';
import { PickListField } from '../../forms/picker-fields';
import type { Writer } from '../../forms/writing';
import { models, NOTHING, TEMPLATE_VERSIONS } from '../../inputs/choices';
import { Panel } from '../../parts/layout';
import { TEMPLATE } from '../models/template-versions';
import { TrialForm } from './trial-form';

type Recipe = Schemas['SheetRecipe'];

interface Sheet {
  params: { path: { id: string; file: string } };
  columns: string[];
}

/** A candidate, and what it changes in the recipe. */
interface Variant {
  candidate: { model: string; provider?: string; name?: string };
  change?: Partial<Recipe>;
}

const KINDS = [
  { value: 'models', label: 'Other models' },
  { value: 'providers', label: "The model's providers" },
  { value: 'prompt', label: 'Another prompt' },
  { value: 'templates', label: 'Versions of a template' },
];
const NONE: string[] = [];
const BLANK = {
  kind: 'models',
  models: NONE,
  providers: NONE,
  other: '',
  templates: NONE,
  expected: '',
  byField: false,
};
type Values = typeof BLANK;

async function templateVariant(model: string, reference: string): Promise<Variant> {
  const { variables, body } = await answerOf(client.GET(TEMPLATE, byName(reference)));
  const format = body.response_format as { json_schema?: { schema?: Recipe['json_schema'] } } | undefined;
  const prompt = variables.map((name) => `{{${name}}}`).join(' ');
  return {
    candidate: { model, name: reference },
    change: { template: reference, prompt, system: undefined, json_schema: format?.json_schema?.schema },
  };
}

/** The first is the baseline. */
async function variantsOf(values: Values, { model, prompt }: Recipe): Promise<Variant[]> {
  const { kind, providers, templates } = values;
  if (kind === 'templates') {
    if (templates.length < 2) throw faultAt('templates', 'Choose at least two.');
    return Promise.all(templates.map((reference) => templateVariant(model, reference)));
  }
  if (prompt.trim() === '') throw new Error('First write the prompt above.');
  if (kind === 'prompt')
    return [
      { candidate: { model, name: 'Your prompt' } },
      { candidate: { model, name: 'The other prompt' }, change: { prompt: values.other } },
    ];
  if (kind === 'models') return [...new Set([model, ...values.models])].map((one) => ({ candidate: { model: one } }));
  if (providers.length < 2) throw faultAt('providers', 'Name at least two.');
  return providers.map((provider) => ({ candidate: { model, provider } }));
}

function expectedOf({ expected, byField }: Values, { json_schema: schema }: Recipe, columns: string[]): string[] {
  if (!byField) return expected === '' ? [] : [expected];
  const fields = Object.keys(schema?.properties ?? {}).map((name) => name.toLowerCase());
  const named = columns.filter((column) => fields.includes(column.toLowerCase()));
  if (named.length === 0) throw faultAt('byField', "No column is named like one of the answer's fields.");
  return named;
}

async function candidatesOf(
  api: Writer,
  { params, columns }: Sheet,
  recipe: Recipe,
  values: Values,
): Promise<(Variant['candidate'] & { input_file_id: string })[]> {
  const fileIds = new Map<Variant['change'], string>();
  const candidates = [];
  for (const { candidate, change } of await variantsOf(values, recipe)) {
    // Every row is run, whatever answers the sheet has.
    const own = { ...recipe, ...change, reuse: false };
    const body = { ...own, expected: unlessEmpty(expectedOf(values, own, columns)) };
    const id =
      fileIds.get(change) ??
      (await answerOf(api.POST('/admin/v1/keys/{id}/sheets/{file}/requests', { params, body }))).id;
    fileIds.set(change, id);
    candidates.push({ ...candidate, input_file_id: id });
  }
  return candidates;
}

function CandidateField({ kind, keyId }: { kind: string; keyId: string | undefined }): ReactNode {
  if (kind === 'prompt') return <LongTextField name="other" label="The other prompt" rows={4} required />;
  const props = {
    models: { label: 'Models to try', source: models({ withRoutes: true, output: 'text', keyId }) },
    providers: {
      ...{ label: 'Providers to try', source: NOTHING, takesAnyText: true },
      description: 'Type their tags, such as azure. The first is the baseline.',
    },
    templates: {
      ...{ label: 'Versions to try', source: TEMPLATE_VERSIONS },
      description: 'They replace the prompt above, and their variables are columns. The first is the baseline.',
    },
  }[kind];
  return props && <PickListField key={kind} name={kind} required {...props} />;
}

/** `recipeOf` gives what the page's prompt says now, which `basis` stands for. */
export function SheetTrial({
  sheet,
  basis,
  recipeOf,
  onStarted,
}: {
  sheet: Sheet | undefined;
  basis: string;
  recipeOf: () => Recipe;
  onStarted: (trialId: string) => void;
}): ReactNode {
  const columns = (sheet?.columns ?? []).map((column) => ({ value: column, label: `The column ${column}` }));
  return (
    <Panel title="Compare with others" hint="The prompt and the model above are the baseline.">
      <TrialForm
        initial={BLANK}
        basis={basis}
        onStarted={onStarted}
        estimate={async (api, values, terms) => {
          const recipe = recipeOf();
          if (!sheet) throw new Error('First choose a file that can be read, and has rows.');
          if (recipe.endpoint === '/v1/embeddings') throw new Error('Embeddings cannot be compared.');
          const [key, candidates] = [byId(sheet.params.path.id), await candidatesOf(api, sheet, recipe, values)];
          const body = {
            ...{ ...terms, reuse: recipe.reuse ?? true, candidates, input_file_id: candidates[0]?.input_file_id ?? '' },
            endpoint: '/v1/chat/completions' as const,
          };
          return {
            estimate: await answerOf(api.POST('/admin/v1/keys/{id}/trials/estimate', { ...key, body })),
            start: (writer, cap) =>
              answerOf(writer.POST('/admin/v1/keys/{id}/trials', { ...key, body: { ...body, max_cost_usd: cap } })),
          };
        }}
      >
        {({ kind, byField, expected }) => (
          <>
            <SimpleGrid cols={{ base: 1, sm: 2 }} verticalSpacing="sm">
              <SelectField name="kind" label="What to try" data={KINDS} />
              {!byField && (
                <SelectField
                  name="expected"
                  label="The right answers"
                  data={[{ value: '', label: 'None: compare with the baseline' }, ...columns]}
                />
              )}
            </SimpleGrid>
            <CheckField
              name="byField"
              label="The right answers are in columns that are named like the answer's fields"
            />
            <CandidateField kind={kind} keyId={sheet?.params.path.id} />
            {!byField && expected === '' && (
              <Text size="sm">With no right answers, it takes at least 30 rows to measure agreement.</Text>
            )}
          </>
        )}
      </TrialForm>
    </Panel>
  );
}
