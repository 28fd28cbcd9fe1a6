import { use, useEffect } from 'react';
import { useController, useFormContext } from 'react-hook-form';
import { FormState } from './form';

export const REQUIRED = 'Fill this in.';

export interface Field<Value> {
  value: Value;
  set: (value: Value) => void;
  /** As it is at this moment, not as it was last drawn. */
  read: () => Value;
  props: { name: string; error: string | undefined; readOnly: boolean };
}

/** Joins an input to the form around it. `check` gives what is wrong, if anything. */
export function useField<Value>(
  name: string,
  check?: (read: () => Value) => string | undefined | Promise<string | undefined>,
): Field<Value> {
  const { getValues, clearErrors } = useFormContext();
  const { isPending, names } = use(FormState);
  const read = (): Value => getValues(name) as Value;
  const { field, fieldState } = useController({ name, rules: { validate: async () => (await check?.(read)) ?? true } });
  useEffect(() => {
    names.add(name);
    return () => void names.delete(name);
  }, [names, name]);
  const set = (value: Value): void => {
    clearErrors(name);
    field.onChange(value);
  };
  return {
    value: field.value as Value,
    set,
    read,
    props: { name, error: fieldState.error?.message, readOnly: isPending },
  };
}
