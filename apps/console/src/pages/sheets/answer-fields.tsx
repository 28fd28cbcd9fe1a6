import { Button, Group, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useFieldArray } from 'react-hook-form';
import { Remove, SMALL } from '../../parts/actions';
import { SelectField, TextField } from '../../forms/fields';
import { checkChoices } from './notices';

export interface Field {
  name: string;
  kind: string;
  choices: string;
}

const KINDS = [
  { value: 'string', label: 'Text' },
  { value: 'number', label: 'A number' },
  { value: 'boolean', label: 'Yes or no' },
  { value: 'enum', label: 'One of…' },
];

export function schemaOf(fields: Field[]): { properties: Record<string, unknown> } & Record<string, unknown> {
  const properties = fields.map(({ name, kind, choices }): [string, object] => [
    name.trim(),
    kind === 'enum'
      ? {
          type: 'string',
          enum: choices
            .split(',')
            .map((one) => one.trim())
            .filter(Boolean),
        }
      : { type: kind },
  ]);
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required: properties.map(([name]) => name),
    additionalProperties: false,
  };
}

/** Builds a JSON Schema for someone who has never seen one. */
export function AnswerFields({ values }: { values: Field[] }): ReactNode {
  const { fields, append, remove } = useFieldArray<{ fields: Field[] }>({ name: 'fields' });
  const checkName = (name: string): string | undefined =>
    values.filter((one) => one.name.trim() === name).length > 1 ? 'Two columns have this name.' : undefined;
  return (
    <Stack gap={6} align="flex-start">
      {fields.map(({ id }, index) => (
        <Group key={`${id} ${index}`} gap="xs" align="flex-start">
          <TextField
            name={`fields.${index}.name`}
            size="xs"
            aria-label={`Name of column ${index + 1}`}
            placeholder="The column's name"
            required
            check={checkName}
          />
          <SelectField
            name={`fields.${index}.kind`}
            size="xs"
            aria-label={`Kind of column ${index + 1}`}
            data={KINDS}
          />
          {values[index]?.kind === 'enum' && (
            <TextField
              name={`fields.${index}.choices`}
              size="xs"
              aria-label={`Choices of column ${index + 1}`}
              placeholder="good, mixed, bad"
              check={checkChoices}
              required
            />
          )}
          {fields.length > 1 && <Remove what={`column ${index + 1}`} onClick={() => remove(index)} />}
        </Group>
      ))}
      <Button {...SMALL} onClick={() => append({ name: '', kind: 'string', choices: '' })}>
        Add a column
      </Button>
    </Stack>
  );
}
