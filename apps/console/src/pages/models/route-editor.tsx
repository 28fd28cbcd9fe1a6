import { Checkbox, Fieldset, NativeSelect, SimpleGrid, Stack, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { client, type Schemas } from '../../api';
import { listIn } from '../../format';
import { FormDialog, type Values } from '../../parts/actions';
import { JsonInput, parseJsonField } from '../../parts/inputs';

type Definition = Schemas['RouteDefinition'];

const SENSITIVE = {
  credentials: 'Credentials',
  private_keys: 'Private keys',
  emails: 'E-mail addresses',
  cards: 'Card numbers',
};
const TREATMENTS = [
  { value: '', label: 'Allow' },
  { value: 'mask', label: 'Mask' },
  { value: 'refuse', label: 'Refuse' },
];
const LANES = [
  { value: '', label: "The department's" },
  { value: 'direct', label: 'Direct' },
  { value: 'economy', label: 'Economy: about half the price, within a day' },
];
const COLUMNS = { cols: { base: 1, xs: 2 }, verticalSpacing: 'xs', style: { alignItems: 'end' } };

function numberIn(text: string | undefined): number | undefined {
  return text === undefined ? undefined : Number(text);
}

function splitIn(text: string): Definition['split'] {
  return text.split(/\s*\n\s*/).map((line) => {
    const [, model, weight] = /^(\S+?)[\s,:]+(\d+(?:\.\d+)?)%?$/.exec(line) ?? [];
    if (model === undefined)
      throw new Error(`Each line of the split needs a model and then its weight, but one is "${line}".`);
    return { model, weight: Number(weight) };
  });
}

function definitionOf(values: Values): Definition {
  const { shadow_model: shadowModel, shadow_budget: budget = '', shadow_percent: percent, prefix, split } = values;
  const redact = Object.keys(SENSITIVE).flatMap((kind) => (values[kind] ? [[kind, values[kind]]] : []));
  return {
    ...parseJsonField(values.settings, 'The further settings'),
    models: listIn(values.models),
    cache_ttl_seconds: numberIn(values.cache),
    validate_output: values.validate === undefined ? undefined : true,
    lane: values.lane as Definition['lane'],
    hedge_after_ms: numberIn(values.hedge),
    prompt_cache: prefix === undefined ? undefined : { min_tokens: Number(prefix) },
    split: split === undefined ? undefined : splitIn(split),
    shadow: shadowModel === undefined ? undefined : { model: shadowModel, budget, percent: numberIn(percent) },
    redact: redact.length === 0 ? undefined : (Object.fromEntries(redact) as Definition['redact']),
  };
}

export function RouteEditor({ route }: { route?: Schemas['Route'] }): ReactNode {
  const { rules, defaults, caps, provider, max_price: maxPrice, shadow } = route ?? {};
  const save = async ({ name = route?.id ?? '', ...values }: Values): Promise<unknown> =>
    client.PUT('/admin/v1/routes/{name}', { params: { path: { name } }, body: definitionOf(values) });
  return (
    <FormDialog
      label={route ? 'Edit' : 'New route'}
      title={route?.id ?? 'New route'}
      primary={!route}
      wide
      submit="Save"
      run={save}
    >
      {!route && <TextInput name="name" label="Name" description="What callers send as the model." required />}
      <Textarea
        name="models"
        label="Models"
        description="One on each line: the primary, then its fallbacks."
        required
        rows={3}
        defaultValue={route?.models.join('\n')}
      />
      <NativeSelect name="lane" label="Lane for jobs and batches" data={LANES} defaultValue={route?.lane} />
      <Fieldset legend="Answers">
        <Stack gap="xs">
          <Checkbox
            name="validate"
            label="Validate JSON output"
            description="Repair small faults, check the schema, or go on to the next model."
            defaultChecked={route?.validate_output}
          />
          <SimpleGrid {...COLUMNS}>
            <TextInput
              name="hedge"
              type="number"
              min={1}
              label="Hedge after (ms)"
              placeholder="Off"
              defaultValue={route?.hedge_after_ms}
            />
            <TextInput
              name="cache"
              type="number"
              min={0}
              label="Cache answers for (seconds)"
              placeholder="Off"
              defaultValue={route?.cache_ttl_seconds ?? ''}
            />
            <TextInput
              name="prefix"
              type="number"
              min={1}
              label="Mark prompt prefixes from (tokens)"
              placeholder="Off"
              defaultValue={route?.prompt_cache?.min_tokens}
            />
          </SimpleGrid>
        </Stack>
      </Fieldset>
      <Fieldset legend="Experiments">
        <Stack gap="xs">
          <Textarea
            name="split"
            label="Split"
            description="A model and its weight on each line. Each user stays with one."
            placeholder="Off"
            rows={2}
            defaultValue={route?.split?.map(({ model, weight }) => `${model} ${weight}`).join('\n')}
          />
          <SimpleGrid {...COLUMNS}>
            <TextInput name="shadow_model" label="Shadow model" placeholder="Off" defaultValue={shadow?.model} />
            <TextInput
              name="shadow_percent"
              type="number"
              min={0}
              max={100}
              step="any"
              label="Shadowed share (%)"
              placeholder="100"
              defaultValue={shadow?.percent}
            />
          </SimpleGrid>
          <TextInput
            name="shadow_budget"
            label="Budget that pays for shadows"
            placeholder="department/research/month"
            defaultValue={shadow?.budget}
          />
        </Stack>
      </Fieldset>
      <Fieldset legend="Redaction">
        <SimpleGrid {...COLUMNS} cols={{ base: 2, sm: 4 }}>
          {Object.entries(SENSITIVE).map(([kind, label]) => (
            <NativeSelect
              key={kind}
              name={kind}
              label={label}
              data={TREATMENTS}
              defaultValue={route?.redact?.[kind as keyof typeof SENSITIVE]}
            />
          ))}
        </SimpleGrid>
      </Fieldset>
      <JsonInput
        name="settings"
        label="Further settings"
        description="JSON with any of rules, defaults, caps, provider and max_price."
        rows={5}
        json={{ rules, defaults, caps, provider, max_price: maxPrice }}
      />
    </FormDialog>
  );
}
