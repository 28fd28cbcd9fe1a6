import { Checkbox, NativeSelect, SimpleGrid, Stack, TagsInput, TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { listIn, numberIn } from '../../format';
import type { Values } from '../../parts/actions';
import { UsdInput } from '../../parts/inputs';
import { Hint } from '../../parts/layout';

type Definition = Schemas['RouteDefinition'];

const PARAMETERS = { max_tokens: 'longest answer (tokens)', temperature: 'temperature' };
const SORTS = [
  { value: '', label: 'As OpenRouter chooses' },
  { value: 'price', label: 'Cheapest' },
  { value: 'throughput', label: 'Fastest writing' },
  { value: 'latency', label: 'Quickest to start' },
];
const PROVIDER_LISTS = { order: 'Try these first', only: 'Use only these', ignore: 'Never use these' };

export const COLUMNS = { cols: { base: 1, xs: 2 }, verticalSpacing: 'xs', style: { alignItems: 'end' } };

export function OptionalNumber(props: TextInputProps): ReactNode {
  return <TextInput type="number" min={0} step="any" placeholder="None" {...props} />;
}

function unlessEmpty<Value extends object>(value: Value): Value | undefined {
  return Object.values(value).some((member) => member !== undefined) ? value : undefined;
}

/** What the form has no field for is kept as it was. */
export function limitsIn(
  values: Values,
  route: Definition | undefined,
): Pick<Definition, 'defaults' | 'caps' | 'provider' | 'max_price'> {
  const numbers = (kind: string): object =>
    Object.fromEntries(Object.keys(PARAMETERS).map((name) => [name, numberIn(values[`${kind}.${name}`])]));
  const lists = Object.keys(PROVIDER_LISTS).map(
    (name) => [name, values[name] === undefined ? undefined : listIn(values[name])] as const,
  );
  const { price_in: prompt, price_out: completion } = values;
  if ((prompt === undefined) !== (completion === undefined))
    throw new Error('Give the highest price for both input and output, or for neither.');
  return {
    defaults: unlessEmpty({ ...route?.defaults, ...numbers('defaults') }),
    caps: unlessEmpty({ ...route?.caps, ...numbers('caps') }),
    provider: unlessEmpty({
      ...route?.provider,
      ...Object.fromEntries(lists),
      sort: values.sort as 'price' | undefined,
      zdr: values.zdr === undefined ? undefined : true,
      data_collection: values.private === undefined ? undefined : ('deny' as const),
    }),
    max_price: prompt === undefined || completion === undefined ? undefined : { prompt, completion },
  };
}

export function LimitFields({ route }: { route: Definition | undefined }): ReactNode {
  const others = Object.keys({ ...route?.defaults, ...route?.caps }).filter((name) => !(name in PARAMETERS));
  return (
    <SimpleGrid {...COLUMNS}>
      {Object.entries(PARAMETERS).flatMap(([name, label]) => [
        <OptionalNumber
          key={name}
          name={`defaults.${name}`}
          label={`Default ${label}`}
          defaultValue={route?.defaults?.[name] as number | undefined}
        />,
        <OptionalNumber
          key={`${name} cap`}
          name={`caps.${name}`}
          label={`Cap on ${label}`}
          defaultValue={route?.caps?.[name]}
        />,
      ])}
      <UsdInput
        name="price_in"
        label="Highest input price, per million"
        placeholder="None"
        defaultValue={route?.max_price?.prompt}
      />
      <UsdInput
        name="price_out"
        label="Highest output price, per million"
        placeholder="None"
        defaultValue={route?.max_price?.completion}
      />
      {others.length > 0 && <Hint>Also set, and kept: {others.join(', ')}.</Hint>}
    </SimpleGrid>
  );
}

export function ProviderFields({ provider }: { provider: Definition['provider'] }): ReactNode {
  return (
    <Stack gap="xs">
      <Checkbox name="zdr" label="Only providers that keep no prompts" defaultChecked={provider?.zdr} />
      <Checkbox
        name="private"
        label="Only providers that do not train on prompts"
        defaultChecked={provider?.data_collection === 'deny'}
      />
      <SimpleGrid {...COLUMNS}>
        <NativeSelect name="sort" label="Prefer" data={SORTS} defaultValue={provider?.sort} />
        {Object.entries(PROVIDER_LISTS).map(([name, label]) => (
          <TagsInput
            key={name}
            name={name}
            label={label}
            placeholder="Such as azure"
            defaultValue={provider?.[name as keyof typeof PROVIDER_LISTS]}
          />
        ))}
      </SimpleGrid>
    </Stack>
  );
}
