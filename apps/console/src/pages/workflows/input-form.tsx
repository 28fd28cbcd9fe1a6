import { NativeSelect, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { words } from '../../format';
import { Form, type Values } from '../../parts/actions';

export interface JsonSchema {
  type?: unknown;
  title?: string;
  description?: string;
  enum?: unknown[];
  required?: string[];
  properties?: Record<string, JsonSchema>;
}

/** For a value that is no object, the form has this one field. */
const WHOLE = 'answer';

function fieldsOf(schema: JsonSchema): [string, JsonSchema][] {
  const required = (schema.required ?? []).map((name): [string, JsonSchema] => [name, {}]);
  return [...new Map([...required, ...Object.entries(schema.properties ?? {})])];
}

function Field({ name, schema, required }: { name: string; schema: JsonSchema; required: boolean }): ReactNode {
  const props = { name, required, label: schema.title ?? words(name), description: schema.description };
  const choices = schema.enum ?? (schema.type === 'boolean' ? [true, false] : undefined);
  if (choices) {
    const labelOf = (choice: unknown): string =>
      typeof choice === 'boolean'
        ? choice
          ? 'Yes'
          : 'No'
        : typeof choice === 'string'
          ? choice
          : JSON.stringify(choice);
    return (
      <NativeSelect
        {...props}
        data={[
          { value: '', label: 'Choose…' },
          ...choices.map((choice) => ({ value: JSON.stringify(choice), label: labelOf(choice) })),
        ]}
      />
    );
  }
  if (schema.type === 'number' || schema.type === 'integer')
    return <TextInput {...props} type="number" step={schema.type === 'number' ? 'any' : 1} />;
  return (
    <Textarea {...props} rows={2} placeholder={schema.type === 'string' ? undefined : 'A text, or JSON such as true'} />
  );
}

function valueOf(text: string | undefined, schema: JsonSchema): unknown {
  if (text === undefined || (schema.type === 'string' && !schema.enum)) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A form made from the JSON Schema of a step that waits. */
export function InputForm({
  schema,
  send,
}: {
  schema: JsonSchema;
  send: (value: unknown) => Promise<unknown>;
}): ReactNode {
  const fields = fieldsOf(schema);
  const run = (values: Values): Promise<unknown> =>
    send(
      fields.length === 0
        ? valueOf(values[WHOLE], schema)
        : Object.fromEntries(fields.map(([name, own]) => [name, valueOf(values[name], own)])),
    );
  return (
    <Form submit="Send" run={run}>
      {fields.length === 0 && <Field name={WHOLE} schema={schema} required />}
      {fields.map(([name, own]) => (
        <Field key={name} name={name} schema={own} required={schema.required?.includes(name) ?? false} />
      ))}
    </Form>
  );
}
