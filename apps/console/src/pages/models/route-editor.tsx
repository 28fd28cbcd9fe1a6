import { SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { byName, client, type Schemas } from '../../api';
import { FormDialog } from '../../forms/changes';
import { AmountField, CheckField, NumberField, SelectField, TextField } from '../../forms/fields';
import { PickField, PickListField } from '../../forms/picker-fields';
import { Section } from '../../forms/section';
import { BUDGETS, models, NOTHING } from '../../inputs/choices';
import { Hint } from '../../parts/layout';
import { ChainField, RulesField } from './route-rules';
import { definitionOf, PARAMETERS, routeValues, weightName } from './route-values';

type Route = Schemas['Route'];

export const ROUTE = '/admin/v1/routes/{name}';

const COLUMNS = { cols: { base: 1, xs: 2 }, verticalSpacing: 'xs' };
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
const SORTS = [
  { value: '', label: 'As OpenRouter chooses' },
  { value: 'price', label: 'Cheapest' },
  { value: 'throughput', label: 'Fastest writing' },
  { value: 'latency', label: 'Quickest to start' },
];
const PROVIDER_LISTS = { order: 'Try these first', only: 'Use only these', ignore: 'Never use these' };

function RouteFields({ route }: { route: Route | undefined }): ReactNode {
  const others = Object.keys({ ...route?.defaults, ...route?.caps }).filter((name) => !(name in PARAMETERS));
  return (
    <>
      {!route && <TextField name="name" label="Name" description="What callers send as the model." required />}
      <ChainField name="models" label="Models" />
      <Section title="Rules" startsOpen={route?.rules !== undefined}>
        <RulesField />
      </Section>
      <Section title="Defaults and caps">
        <SimpleGrid {...COLUMNS}>
          {Object.entries(PARAMETERS).flatMap(([name, label]) => [
            <NumberField key={name} name={`defaults.${name}`} label={`Default ${label}`} />,
            <NumberField key={`${name} cap`} name={`caps.${name}`} label={`Cap on ${label}`} />,
          ])}
          <AmountField name="max_price.prompt" label="Highest input price, per million" placeholder="None" />
          <AmountField name="max_price.completion" label="Highest output price, per million" placeholder="None" />
        </SimpleGrid>
        {others.length > 0 && <Hint>Also set, and kept: {others.join(', ')}.</Hint>}
      </Section>
      <Section title="Providers">
        <CheckField name="provider.zdr" label="Only providers that keep no prompts" />
        <CheckField name="provider.forbidsTraining" label="Only providers that do not train on prompts" />
        <SimpleGrid {...COLUMNS}>
          <SelectField name="provider.sort" label="Prefer" data={SORTS} />
          {Object.entries(PROVIDER_LISTS).map(([name, label]) => (
            <PickListField
              key={name}
              name={`provider.${name}`}
              label={label}
              placeholder="Such as azure"
              source={NOTHING}
              takesAnyText
            />
          ))}
        </SimpleGrid>
      </Section>
      <Section title="Answers">
        <CheckField
          name="validate_output"
          label="Validate JSON output"
          description="Repair small faults, check the schema, or go on to the next model."
        />
        <SelectField name="lane" label="Lane for jobs and batches" data={LANES} />
        <SimpleGrid {...COLUMNS}>
          <NumberField name="hedge_after_ms" label="Hedge after (ms)" placeholder="Off" />
          <NumberField name="cache_ttl_seconds" label="Cache answers for (seconds)" placeholder="Off" />
          <NumberField name="prompt_cache" label="Mark prompt prefixes from (tokens)" placeholder="Off" />
        </SimpleGrid>
      </Section>
      <Section title="Experiments">
        <PickListField
          name="split"
          label="Split"
          description="People are shared among these models by weight. Each stays with one."
          placeholder="Add a model"
          source={models()}
          beside={(model) => (
            <NumberField
              name={`weights.${weightName(model)}`}
              size="xs"
              w={80}
              placeholder="1"
              aria-label={`Weight of ${model}`}
            />
          )}
        />
        <SimpleGrid {...COLUMNS}>
          <PickField name="shadow.model" label="Shadow model" placeholder="Off" source={models()} />
          <NumberField name="shadow.percent" label="Shadowed share (%)" placeholder="100" />
        </SimpleGrid>
        <PickField name="shadow.budget" label="Budget that pays for shadows" source={BUDGETS} />
      </Section>
      <Section title="Redaction">
        <SimpleGrid {...COLUMNS} cols={2}>
          {Object.entries(SENSITIVE).map(([kind, label]) => (
            <SelectField key={kind} name={`redact.${kind}`} label={label} data={TREATMENTS} />
          ))}
        </SimpleGrid>
      </Section>
    </>
  );
}

export function RouteEditor({ id }: { id?: string }): ReactNode {
  return (
    <FormDialog
      label={id ? 'Edit' : 'New route'}
      title={id ?? 'New route'}
      submit="Save"
      primary={!id}
      wide
      isNew={!id}
      read={id === undefined ? undefined : () => client.GET(ROUTE, byName(id))}
      initial={routeValues}
      send={(api, values, route?: Route) =>
        api.PUT(ROUTE, { ...byName(values.name), body: definitionOf(values, route) })
      }
      done={(_, { name }) => `The route ${name} is saved.`}
    >
      {(route?: Route) => <RouteFields route={route} />}
    </FormDialog>
  );
}
