import { Button, Box, Fieldset, Group, NativeSelect, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useFieldArray, useFormContext, useWatch } from 'react-hook-form';
import { NumberField, SelectField } from '../../forms/fields';
import { PickListField } from '../../forms/picker-fields';
import { DEPARTMENTS, models, USERS } from '../../inputs/choices';
import { Actions, Remove, SMALL } from '../../parts/actions';
import { Hint } from '../../parts/layout';
import type { ConditionName, RouteValues } from './route-values';

const CONDITIONS: Record<ConditionName, [label: string, first: string | string[]]> = {
  departments: ['Departments', []],
  users: ['People', []],
  min_input_tokens: ['Input tokens, at least', '10000'],
  max_input_tokens: ['Input tokens, at most', '1000'],
  min_turns: ['Turns, at least', '5'],
  max_turns: ['Turns, at most', '1'],
  has_tools: ['Offers tools', 'true'],
  has_images: ['Has images', 'true'],
  min_budget_percent: ['Budget spent, at least (%)', '80'],
};
const NAMES = Object.keys(CONDITIONS) as ConditionName[];
const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

export function ChainField({ name, label }: { name: string; label: string }): ReactNode {
  return (
    <PickListField
      name={name}
      label={label}
      placeholder="Search for a model to add"
      source={models()}
      isChain
      required
    />
  );
}

function ConditionField({ rule, name }: { rule: number; name: ConditionName }): ReactNode {
  const [label, first] = CONDITIONS[name];
  const props = { name: `rules.${rule}.when.${name}`, label, size: 'xs', required: true, withAsterisk: false };
  if (Array.isArray(first)) return <PickListField {...props} source={name === 'users' ? USERS : DEPARTMENTS} />;
  return first === 'true' ? <SelectField {...props} data={YES_OR_NO} /> : <NumberField {...props} />;
}

function Conditions({ rule }: { rule: number }): ReactNode {
  const { setValue } = useFormContext();
  const when = (useWatch({ name: `rules.${rule}.when` }) ?? {}) as RouteValues['rules'][number]['when'];
  const set = (name: ConditionName, value: unknown): void =>
    setValue(`rules.${rule}.when`, { ...when, [name]: value }, { shouldDirty: true });
  const unused = NAMES.filter((name) => when[name] === undefined).map((value) => ({
    value,
    label: CONDITIONS[value][0],
  }));
  return (
    <>
      {NAMES.filter((name) => when[name] !== undefined).map((name) => (
        <Group key={name} gap="xs" align="flex-start" wrap="nowrap">
          <Box flex={1}>
            <ConditionField rule={rule} name={name} />
          </Box>
          <Box pt={25}>
            <Remove what={`the condition ${CONDITIONS[name][0]}`} onClick={() => set(name, undefined)} />
          </Box>
        </Group>
      ))}
      <NativeSelect
        size="xs"
        aria-label="Add a condition"
        value=""
        data={[{ value: '', label: 'Add a condition…' }, ...unused]}
        onChange={({ currentTarget: { value } }) => set(value as ConditionName, CONDITIONS[value as ConditionName][1])}
      />
    </>
  );
}

export function RulesField(): ReactNode {
  const { fields: rules, append, remove, swap } = useFieldArray<RouteValues, 'rules'>({ name: 'rules' });
  return (
    <>
      <Hint>The first rule whose conditions all hold replaces the models.</Hint>
      {rules.map(({ id, name }, index) => (
        <Fieldset key={`${id} ${index}`} legend={name ?? `Rule ${index + 1}`}>
          <Stack gap="xs">
            <Conditions rule={index} />
            <ChainField name={`rules.${index}.models`} label="Then use" />
            <Actions>
              {index > 0 && (
                <Button {...SMALL} onClick={() => swap(index, index - 1)}>
                  Move up
                </Button>
              )}
              <Button {...SMALL} data-once onClick={() => remove(index)}>
                Remove the rule
              </Button>
            </Actions>
          </Stack>
        </Fieldset>
      ))}
      <div>
        <Button {...SMALL} data-once onClick={() => append({ when: {}, models: [] })}>
          Add a rule
        </Button>
      </div>
    </>
  );
}
