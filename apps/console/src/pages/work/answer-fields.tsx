import { Button, Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { SMALL } from '../../parts/actions';
import { Remove } from '../../parts/model-inputs';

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
export function AnswerFields({
  fields,
  onChange,
}: {
  fields: Field[];
  onChange: (fields: Field[]) => void;
}): ReactNode {
  return (
    <Stack gap={6} align="flex-start">
      {fields.map((field, index) => {
        const input = (
          name: keyof Field,
        ): { value: string; onChange: (event: { currentTarget: { value: string } }) => void } => ({
          value: field[name],
          onChange: (event) => onChange(fields.with(index, { ...field, [name]: event.currentTarget.value })),
        });
        return (
          <Group key={index} gap="xs">
            <TextInput
              size="xs"
              aria-label={`Name of column ${index + 1}`}
              placeholder="The column's name"
              required
              {...input('name')}
            />
            <NativeSelect size="xs" aria-label={`Kind of column ${index + 1}`} data={KINDS} {...input('kind')} />
            {field.kind === 'enum' && (
              <TextInput
                size="xs"
                aria-label={`Choices of column ${index + 1}`}
                placeholder="good, mixed, bad"
                required
                {...input('choices')}
              />
            )}
            {fields.length > 1 && (
              <Remove what={`column ${index + 1}`} onClick={() => onChange(fields.toSpliced(index, 1))} />
            )}
          </Group>
        );
      })}
      <Button {...SMALL} onClick={() => onChange([...fields, { name: '', kind: 'string', choices: '' }])}>
        Add a column
      </Button>
    </Stack>
  );
}
