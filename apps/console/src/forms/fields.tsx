import {
  Checkbox,
  type CheckboxProps,
  FileInput,
  NativeSelect,
  type NativeSelectProps,
  PasswordInput,
  Textarea,
  type TextareaProps,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { type ReactNode, type Ref, useState } from 'react';
import { day, nextTime } from '../format';
import { AMOUNT, DAY, DAY_OF_ANY_YEAR, NUMBER, type Reading, TIME } from '../inputs/parsing';
import { REQUIRED, useField } from './field';

interface Named {
  name: string;
  /** Gives what is wrong with a text that is not empty. */
  check?: (text: string) => string | undefined;
}

function useText({ name, check, required }: Named & { required?: boolean }): TextInputProps & TextareaProps {
  const { value, set, props } = useField<string | undefined>(name, (read) => {
    const text = read()?.trim() ?? '';
    return text === '' ? (required ? REQUIRED : undefined) : check?.(text);
  });
  return {
    ...props,
    value: value ?? '',
    onChange: (event: { currentTarget: { value: string } }) => set(event.currentTarget.value),
  };
}

export function TextField({ check, ...props }: Named & TextInputProps): ReactNode {
  return <TextInput {...props} {...useText({ ...props, check })} />;
}

export function PasswordField({
  check,
  ...props
}: Named & Pick<TextInputProps, 'label' | 'description' | 'autoComplete'>): ReactNode {
  const { name, value, onChange, error, readOnly } = useText({ ...props, check, required: true });
  return (
    <PasswordInput
      {...props}
      {...{ name, value, onChange, error, readOnly }}
      aria-invalid={error !== undefined}
      required
      withAsterisk={false}
    />
  );
}

export function LongTextField({
  check,
  ...props
}: Named & TextareaProps & { ref?: Ref<HTMLTextAreaElement> }): ReactNode {
  return <Textarea resize="vertical" {...props} {...useText({ ...props, check })} />;
}

function checkJson(text: string): string | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value)
      ? undefined
      : 'This must be a JSON object, in { and }.';
  } catch (error) {
    return `This is not valid JSON. ${(error as Error).message}`;
  }
}

export function JsonField(props: Named & TextareaProps): ReactNode {
  return (
    <LongTextField
      required
      spellCheck={false}
      styles={{ input: { fontFamily: 'monospace' } }}
      check={checkJson}
      {...props}
    />
  );
}

export function SelectField({ name, ...props }: { name: string } & NativeSelectProps): ReactNode {
  const {
    value,
    set,
    props: own,
  } = useField<string | undefined>(name, (read) => (props.required && !read() ? 'Choose one.' : undefined));
  return (
    <NativeSelect
      {...props}
      name={name}
      error={own.error}
      value={value ?? ''}
      onChange={(event) => own.readOnly || set(event.currentTarget.value)}
    />
  );
}

export function CheckField({ name, ...props }: { name: string } & CheckboxProps): ReactNode {
  const { value, set, props: own } = useField<boolean | undefined>(name);
  return (
    <Checkbox
      {...props}
      name={name}
      error={own.error}
      checked={value ?? false}
      onChange={(event) => own.readOnly || set(event.currentTarget.checked)}
    />
  );
}

export function FileField({
  name,
  onChosen,
  ...props
}: { name: string; onChosen: (file: File | null) => void } & Pick<TextInputProps, 'label' | 'description'>): ReactNode {
  const { value, set, props: own } = useField<File | null>(name, (read) => (read() ? undefined : 'Choose a file.'));
  const choose = (file: File | null): void => {
    set(file);
    onChosen(file);
  };
  return <FileInput {...props} {...own} placeholder="Choose a file" value={value} onChange={choose} />;
}

/** At least one must be ticked. */
export function ChecksField({
  name,
  label,
  labels,
}: {
  name: string;
  label: string;
  labels: Record<string, string>;
}): ReactNode {
  const { value, set, props } = useField<string[]>(name, (read) =>
    read().length === 0 ? 'Tick at least one.' : undefined,
  );
  return (
    <Checkbox.Group label={label} error={props.error} readOnly={props.readOnly} value={value} onChange={set}>
      {Object.entries(labels).map(([choice, text]) => (
        <Checkbox key={choice} value={choice} label={text} my={8} error={props.error !== undefined} />
      ))}
    </Checkbox.Group>
  );
}

/** The form gets the text as it was read, while the field keeps it as it was typed. */
function ReadField({
  name,
  reading: { parse, advice },
  check,
  ...props
}: Named & TextInputProps & { reading: Reading }): ReactNode {
  const readOf = (text: string): string => parse(text) ?? text.trim();
  const {
    value = '',
    set,
    props: own,
  } = useField<string | undefined>(name, (read) => {
    const text = read() ?? '';
    if (text === '') return props.required ? REQUIRED : undefined;
    return parse(text) === undefined ? advice : check?.(text);
  });
  const [typed, setTyped] = useState(value);
  return (
    <TextInput
      autoComplete="off"
      {...props}
      {...own}
      value={readOf(typed) === value ? typed : value}
      onChange={({ currentTarget }) => {
        setTyped(currentTarget.value);
        set(readOf(currentTarget.value));
      }}
      onFocus={(event) => event.currentTarget.select()}
      onBlur={() => setTyped(value)}
    />
  );
}

export function AmountField(props: Named & TextInputProps): ReactNode {
  return <ReadField reading={AMOUNT} leftSection="$" inputMode="decimal" {...props} />;
}

export function NumberField(props: Named & TextInputProps): ReactNode {
  return (
    <ReadField reading={NUMBER} inputMode="decimal" placeholder={props.required ? undefined : 'None'} {...props} />
  );
}

/** `earliest` is a day too. */
export function DayField({
  earliest,
  anyYear,
  ...props
}: Named & TextInputProps & { earliest?: string; anyYear?: boolean }): ReactNode {
  const check = (text: string): string | undefined =>
    earliest !== undefined && text < earliest ? `This cannot be before ${day(earliest)}.` : undefined;
  return <ReadField reading={anyYear ? DAY_OF_ANY_YEAR : DAY} placeholder="YYYY-MM-DD" check={check} {...props} />;
}

/** A time that is still to come. `nextTime` reads its value. */
export function TimeField(props: Named & TextInputProps): ReactNode {
  const check = (text: string): string | undefined =>
    nextTime(text) * 1000 > Date.now() ? undefined : 'This time has passed.';
  return <ReadField reading={TIME} placeholder="07:00" check={check} {...props} />;
}
