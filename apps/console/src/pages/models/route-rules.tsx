import { Button, Fieldset, Group, MultiSelect, NativeSelect, Stack, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Schemas } from '../../api';
import { Actions, SMALL } from '../../parts/actions';
import { Hint } from '../../parts/layout';
import { ChainInput, Remove } from '../../parts/model-inputs';
import { type Kind, useOptions } from '../../parts/picker';

export type Rule = NonNullable<Schemas['RouteDefinition']['rules']>[number];
type Condition = Rule['when'];
type Name = keyof Condition;

const CONDITIONS: Record<Name, [label: string, first: Condition[Name]]> = {
  departments: ['Departments', []],
  users: ['People', []],
  min_input_tokens: ['Input tokens, at least', 10_000],
  max_input_tokens: ['Input tokens, at most', 1000],
  min_turns: ['Turns, at least', 5],
  max_turns: ['Turns, at most', 1],
  has_tools: ['Offers tools', true],
  has_images: ['Has images', true],
  min_budget_percent: ['Budget spent, at least (%)', 80],
};

function Members({
  kind,
  ...props
}: {
  kind: Kind;
  label: string;
  value: string[];
  onChange: (value: string[]) => void;
}): ReactNode {
  const options = useOptions(kind) ?? [];
  const unlisted = props.value.filter((id) => !options.some(({ value }) => value === id));
  return <MultiSelect size="xs" flex={1} searchable limit={50} data={[...options, ...unlisted]} {...props} />;
}

function ConditionInput({
  name,
  value,
  onChange,
}: {
  name: Name;
  value: Condition[Name];
  onChange: (value: Condition[Name]) => void;
}): ReactNode {
  const [label] = CONDITIONS[name];
  if (Array.isArray(value))
    return <Members kind={name === 'users' ? 'user' : 'department'} {...{ label, value, onChange }} />;
  if (typeof value === 'boolean')
    return (
      <NativeSelect
        size="xs"
        flex={1}
        label={label}
        data={['Yes', 'No']}
        value={value ? 'Yes' : 'No'}
        onChange={(event) => onChange(event.currentTarget.value === 'Yes')}
      />
    );
  return (
    <TextInput
      size="xs"
      flex={1}
      type="number"
      min={0}
      required
      withAsterisk={false}
      label={label}
      value={value}
      onChange={(event) => onChange(Number(event.currentTarget.value))}
    />
  );
}

function RuleInput({ rule, onChange }: { rule: Rule; onChange: (rule: Rule) => void }): ReactNode {
  const names = Object.keys(CONDITIONS) as Name[];
  const set = (name: Name, value: Condition[Name]): void =>
    onChange({ ...rule, when: { ...rule.when, [name]: value } });
  const unused = names
    .filter((name) => rule.when[name] === undefined)
    .map((value) => ({ value, label: CONDITIONS[value][0] }));
  return (
    <>
      {names
        .filter((name) => rule.when[name] !== undefined)
        .map((name) => (
          <Group key={name} gap="xs" align="flex-end" wrap="nowrap">
            <ConditionInput name={name} value={rule.when[name]} onChange={(value) => set(name, value)} />
            <Remove what={`the condition ${CONDITIONS[name][0]}`} onClick={() => set(name, undefined)} />
          </Group>
        ))}
      <NativeSelect
        size="xs"
        aria-label="Add a condition"
        value=""
        data={[{ value: '', label: 'Add a condition…' }, ...unused]}
        onChange={({ currentTarget: { value } }) => set(value as Name, CONDITIONS[value as Name][1])}
      />
      <ChainInput label="Then use" value={rule.models} onChange={(models) => onChange({ ...rule, models })} />
    </>
  );
}

export function RulesInput({ rules, onChange }: { rules: Rule[]; onChange: (rules: Rule[]) => void }): ReactNode {
  return (
    <Stack gap="xs">
      <Hint>The first rule whose conditions all hold replaces the models.</Hint>
      {rules.map((rule, index) => (
        <Fieldset key={index} legend={rule.name ?? `Rule ${index + 1}`}>
          <Stack gap="xs">
            <RuleInput rule={rule} onChange={(next) => onChange(rules.with(index, next))} />
            <Actions>
              {index > 0 && (
                <Button
                  {...SMALL}
                  onClick={() =>
                    onChange(rules.toSpliced(index - 1, 2, ...rules.slice(index - 1, index + 1).reverse()))
                  }
                >
                  Move up
                </Button>
              )}
              <Button {...SMALL} onClick={() => onChange(rules.toSpliced(index, 1))}>
                Remove the rule
              </Button>
            </Actions>
          </Stack>
        </Fieldset>
      ))}
      <div>
        <Button {...SMALL} onClick={() => onChange([...rules, { when: {}, models: [] }])}>
          Add a rule
        </Button>
      </div>
    </Stack>
  );
}
