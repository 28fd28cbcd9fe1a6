import type { ReactNode } from 'react';
import { words } from '../../format';
import { LongTextField, SelectField, TextField } from '../../forms/fields';
import { Form } from '../../forms/form';
import type { Writer } from '../../forms/writing';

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

/** A schema's names can hold anything, so the form knows its fields by their places. */
function Field({
  place,
  name,
  schema,
  required,
}: {
  place: number;
  name: string;
  schema: JsonSchema;
  required: boolean;
}): ReactNode {
  const props = {
    name: `field${place}`,
    required,
    label: schema.title ?? words(name),
    description: schema.description,
  };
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
      <SelectField
        {...props}
        data={[
          { value: '', label: 'Choose…' },
          ...choices.map((choice) => ({ value: JSON.stringify(choice), label: labelOf(choice) })),
        ]}
      />
    );
  }
  if (schema.type === 'number' || schema.type === 'integer')
    return (
      <TextField
        {...props}
        inputMode="decimal"
        check={(text) => (/^-?\d+(\.\d+)?$/.test(text) ? undefined : 'Write a number such as 1000 or -0.5.')}
      />
    );
  return (
    <LongTextField
      {...props}
      rows={2}
      placeholder={schema.type === 'string' ? undefined : 'A text, or JSON such as true'}
    />
  );
}

function valueOf(text: string | undefined, schema: JsonSchema): unknown {
  if (!text) return undefined;
  if (schema.type === 'string' && !schema.enum) return text;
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
  onDone,
  onStale,
}: {
  schema: JsonSchema;
  send: (api: Writer, value: unknown) => Promise<unknown>;
  onDone: () => void;
  onStale: () => Promise<unknown>;
}): ReactNode {
  const fields = fieldsOf(schema);
  const valueIn = (values: Record<string, string>): unknown =>
    fields.length === 0
      ? valueOf(values.field0, schema)
      : Object.fromEntries(fields.map(([name, own], place) => [name, valueOf(values[`field${place}`], own)]));
  return (
    <Form<Record<string, string>, unknown>
      submit="Send"
      initial={{}}
      send={(api, values) => send(api, valueIn(values))}
      onDone={onDone}
      onStale={onStale}
    >
      {fields.length === 0 && <Field place={0} name={WHOLE} schema={schema} required />}
      {fields.map(([name, own], place) => (
        <Field key={name} place={place} name={name} schema={own} required={schema.required?.includes(name) ?? false} />
      ))}
    </Form>
  );
}
