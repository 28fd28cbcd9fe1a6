import { Checkbox } from '@mantine/core';
import type { ReactNode } from 'react';
import { ApiFailure } from '../../api';
import { words } from '../../format';
import { useField } from '../../forms/field';
import { DayField, LongTextField, SelectField, TextField } from '../../forms/fields';
import { faultAt, Form } from '../../forms/form';
import type { Writer } from '../../forms/writing';
import { adviceOf, type Entered, faultOf, type JsonSchema, kindOf, valueOf } from './input-schema';

/** For a value that is no object, the form has this one field. */
const WHOLE = 'answer';

function fieldsOf(schema: JsonSchema): [string, JsonSchema][] {
  const required = (schema.required ?? []).map((name): [string, JsonSchema] => [name, {}]);
  return [...new Map([...required, ...Object.entries(schema.properties ?? {})])];
}

function optionOf(choice: unknown): { value: string; label: string } {
  const value = JSON.stringify(choice);
  if (typeof choice === 'boolean') return { value, label: choice ? 'Yes' : 'No' };
  return { value, label: typeof choice === 'string' ? choice : value };
}

function TicksField({
  name,
  schema,
  required,
  ...texts
}: {
  name: string;
  schema: JsonSchema;
  required: boolean;
  label: string;
  description: string | undefined;
}): ReactNode {
  const { value, set, props } = useField<string[] | undefined>(name, (read) => {
    const ticked = read() ?? [];
    return required || ticked.length > 0 ? faultOf(ticked, schema) : undefined;
  });
  const { error, readOnly } = props;
  return (
    <Checkbox.Group {...texts} {...{ error, readOnly }} withAsterisk={required} value={value ?? []} onChange={set}>
      {schema.items?.enum?.map(optionOf).map((option) => (
        <Checkbox key={option.value} {...option} my={8} error={error !== undefined} />
      ))}
    </Checkbox.Group>
  );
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
    description: [schema.description, adviceOf(schema)].filter(Boolean).join(' · ') || undefined,
  };
  const check = (text: string): string | undefined => faultOf(text, schema);
  switch (kindOf(schema)) {
    case 'choice':
      return (
        <SelectField
          {...props}
          data={[{ value: '', label: 'Choose…' }, ...(schema.enum ?? [true, false]).map(optionOf)]}
        />
      );
    case 'ticks':
      return <TicksField {...props} schema={schema} required={needsEntry(schema, required)} />;
    case 'lines':
      return <LongTextField {...props} rows={3} check={check} required={needsEntry(schema, required)} />;
    case 'number':
      return <TextField {...props} inputMode="decimal" check={check} />;
    case 'day':
      return <DayField {...props} anyYear />;
    case 'text':
      return <LongTextField {...props} rows={2} check={check} />;
    case 'json':
      return <LongTextField {...props} rows={2} placeholder="A text, or JSON such as true" />;
  }
}

function needsEntry({ minItems = 0 }: JsonSchema, isRequired: boolean): boolean {
  return isRequired && minItems > 0;
}

/** The server names the member at fault within its sentence, as in "/code must match pattern". */
function atItsField(error: unknown, names: string[]): unknown {
  const [, name, inner, rule] =
    (error instanceof ApiFailure && / \/([^\s/]+)(\S*) (must .*)/.exec(error.message)) || [];
  const place = name === undefined ? -1 : names.indexOf(name);
  return place < 0 ? error : faultAt(`field${place}`, `${inner ? 'Each part of this' : 'This'} ${rule ?? ''}`);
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
  const names = fields.map(([name]) => name);
  const isRequired = (name: string): boolean => schema.required?.includes(name) ?? false;
  const valueIn = (values: Record<string, Entered>): unknown =>
    fields.length === 0
      ? valueOf(values.field0, schema, true)
      : Object.fromEntries(
          fields.map(([name, own], place) => [name, valueOf(values[`field${place}`], own, isRequired(name))]),
        );
  return (
    <Form<Record<string, Entered>, unknown>
      submit="Send"
      initial={{}}
      send={(api, values) =>
        send(api, valueIn(values)).catch((error: unknown) => {
          throw atItsField(error, names);
        })
      }
      onDone={onDone}
      onStale={onStale}
    >
      {fields.length === 0 && <Field place={0} name={WHOLE} schema={schema} required />}
      {fields.map(([name, own], place) => (
        <Field key={name} place={place} name={name} schema={own} required={isRequired(name)} />
      ))}
    </Form>
  );
}
