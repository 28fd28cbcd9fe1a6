import { Accordion, Checkbox, Group, NativeSelect, Select, SimpleGrid, Stack, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, client, onlyIfNew, type Schemas } from '../../api';
import { numberIn } from '../../format';
import { Dialog, Form, type Values } from '../../parts/actions';
import { ChainInput, ModelSelect, Remove } from '../../parts/model-inputs';
import { COLUMNS, LimitFields, limitsIn, OptionalNumber, ProviderFields } from './route-limits';
import { type Rule, RulesInput } from './route-rules';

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

type Split = NonNullable<Definition['split']>;

function stepsIn(values: Values): Omit<Definition, 'models'> {
  const { shadow_model: shadowModel, shadow_budget: budget = '', shadow_percent: percent, prefix } = values;
  const redact = Object.keys(SENSITIVE).flatMap((kind) => (values[kind] ? [[kind, values[kind]]] : []));
  return {
    cache_ttl_seconds: numberIn(values.cache),
    validate_output: values.validate === undefined ? undefined : true,
    lane: values.lane as Definition['lane'],
    hedge_after_ms: numberIn(values.hedge),
    prompt_cache: prefix === undefined ? undefined : { min_tokens: Number(prefix) },
    shadow: shadowModel === undefined ? undefined : { model: shadowModel, budget, percent: numberIn(percent) },
    redact: redact.length === 0 ? undefined : (Object.fromEntries(redact) as Definition['redact']),
  };
}

function Experiments({
  shadow,
  split,
  onSplit,
}: {
  shadow: Definition['shadow'];
  split: Split;
  onSplit: (split: Split) => void;
}): ReactNode {
  const budgets =
    api.useQuery('get', '/admin/v1/budgets', { params: { query: { limit: 1000 } } }).data?.data.map(({ id }) => id) ??
    [];
  return (
    <Stack gap="xs">
      <ModelSelect
        key={split.length}
        label="Split"
        description="People are shared among these models by weight. Each stays with one."
        placeholder="Add a model"
        value={null}
        onChange={(model) => model && onSplit([...split, { model, weight: 1 }])}
      />
      {split.map(({ model, weight }, index) => (
        <Group key={index} gap="xs" wrap="nowrap">
          <Text size="sm" className="prose" flex={1}>
            {model}
          </Text>
          <OptionalNumber
            size="xs"
            w={80}
            required
            aria-label={`Weight of ${model}`}
            value={weight}
            onChange={(event) => onSplit(split.with(index, { model, weight: Number(event.currentTarget.value) }))}
          />
          <Remove what={`${model} from the split`} onClick={() => onSplit(split.toSpliced(index, 1))} />
        </Group>
      ))}
      <SimpleGrid {...COLUMNS}>
        <ModelSelect
          name="shadow_model"
          label="Shadow model"
          placeholder="Off"
          clearable
          defaultValue={shadow?.model}
        />
        <OptionalNumber
          name="shadow_percent"
          max={100}
          label="Shadowed share (%)"
          placeholder="100"
          defaultValue={shadow?.percent}
        />
      </SimpleGrid>
      <Select
        name="shadow_budget"
        label="Budget that pays for shadows"
        searchable
        data={[...new Set([...budgets, ...(shadow ? [shadow.budget] : [])])]}
        defaultValue={shadow?.budget}
      />
    </Stack>
  );
}

function RouteForm({ route, close }: { route: Schemas['Route'] | undefined; close: () => void }): ReactNode {
  const [models, setModels] = useState(route?.models ?? []);
  const [rules, setRules] = useState<Rule[]>(route?.rules ?? []);
  const [split, setSplit] = useState<Split>(route?.split ?? []);
  const save = async ({ name = route?.id ?? '', ...values }: Values): Promise<void> => {
    if ([{ models }, ...rules].some((chain) => chain.models.length === 0))
      throw new Error('Choose at least one model for the route, and for each rule.');
    const lists = { models, rules: rules.length > 0 ? rules : undefined, split: split.length > 0 ? split : undefined };
    const body = { ...stepsIn(values), ...limitsIn(values, route), ...lists };
    await client.PUT('/admin/v1/routes/{name}', { params: { path: { name } }, body, ...onlyIfNew(!route) });
    close();
  };
  const sections = {
    Rules: <RulesInput rules={rules} onChange={setRules} />,
    'Defaults and caps': <LimitFields route={route} />,
    Providers: <ProviderFields provider={route?.provider} />,
    Answers: (
      <Stack gap="xs">
        <Checkbox
          name="validate"
          label="Validate JSON output"
          description="Repair small faults, check the schema, or go on to the next model."
          defaultChecked={route?.validate_output}
        />
        <NativeSelect name="lane" label="Lane for jobs and batches" data={LANES} defaultValue={route?.lane} />
        <SimpleGrid {...COLUMNS}>
          <OptionalNumber
            name="hedge"
            label="Hedge after (ms)"
            placeholder="Off"
            defaultValue={route?.hedge_after_ms}
          />
          <OptionalNumber
            name="cache"
            label="Cache answers for (seconds)"
            placeholder="Off"
            defaultValue={route?.cache_ttl_seconds ?? ''}
          />
          <OptionalNumber
            name="prefix"
            label="Mark prompt prefixes from (tokens)"
            placeholder="Off"
            defaultValue={route?.prompt_cache?.min_tokens}
          />
        </SimpleGrid>
      </Stack>
    ),
    Experiments: <Experiments shadow={route?.shadow} split={split} onSplit={setSplit} />,
    Redaction: (
      <SimpleGrid {...COLUMNS} cols={2}>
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
    ),
  };
  return (
    <Form submit="Save" run={save}>
      {!route && (
        <TextInput name="name" label="Name" description="What callers send as the model." required data-autofocus />
      )}
      <ChainInput label="Models" value={models} onChange={setModels} />
      {/* A closed section's fields stay in the form, so saving keeps them. */}
      <Accordion multiple variant="contained" transitionDuration={0} defaultValue={rules.length > 0 ? ['Rules'] : []}>
        {Object.entries(sections).map(([title, fields]) => (
          <Accordion.Item key={title} value={title}>
            <Accordion.Control>
              <Text size="sm" fw={500}>
                {title}
              </Text>
            </Accordion.Control>
            <Accordion.Panel keepMounted>{fields}</Accordion.Panel>
          </Accordion.Item>
        ))}
      </Accordion>
    </Form>
  );
}

export function RouteEditor({ route }: { route?: Schemas['Route'] }): ReactNode {
  return (
    <Dialog label={route ? 'Edit' : 'New route'} title={route?.id ?? 'New route'} primary={!route} wide>
      {(close) => <RouteForm route={route} close={close} />}
    </Dialog>
  );
}
