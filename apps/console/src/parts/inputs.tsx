import {
  Autocomplete,
  NativeSelect,
  Textarea,
  type TextareaProps,
  TextInput,
  type TextInputProps,
} from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { api } from '../api';
import { words } from '../format';

const ALL = { params: { query: { limit: 1000 } } };

export function UsdInput(props: TextInputProps): ReactNode {
  return (
    <TextInput
      leftSection="$"
      inputMode="decimal"
      pattern="\d{1,10}(\.\d{1,9})?"
      title="Dollars, such as 250 or 0.5, with no commas"
      {...props}
    />
  );
}

export function JsonInput({ json, ...props }: TextareaProps & { json: object }): ReactNode {
  return (
    <Textarea
      spellCheck={false}
      styles={{ input: { fontFamily: 'monospace' } }}
      defaultValue={JSON.stringify(json, null, 2)}
      {...props}
    />
  );
}

export function parseJsonField(text: string | undefined, label: string): Record<string, unknown> {
  try {
    return JSON.parse(text ?? '{}') as Record<string, unknown>;
  } catch {
    throw new Error(`${label} must be valid JSON.`);
  }
}

/** Work started from the console is paid for by a key. */
export function KeySelect(): ReactNode {
  const keys = api.useQuery('get', '/admin/v1/keys', ALL).data?.data;
  const usable = keys
    ?.filter((key) => !key.revoked_at)
    .map((key) => ({ value: key.id, label: `${key.user} · ${key.name ?? 'key'} …${key.hint}` }));
  return (
    <NativeSelect
      name="key"
      label="Charge to"
      required
      data={usable}
      description={usable?.length === 0 && 'First make a key, under People and keys.'}
    />
  );
}

export function DepartmentSelect({ defaultValue }: { defaultValue?: string }): ReactNode {
  const departments = api.useQuery('get', '/admin/v1/departments', ALL).data?.data ?? [];
  const data = departments.map(({ id, name }) => ({ value: id, label: name ?? id }));
  return (
    <NativeSelect
      key={data.length}
      name="department"
      label="Department"
      required
      data={data}
      defaultValue={defaultValue}
    />
  );
}

export function RouteInput(props: { label: string; required?: boolean; defaultValue?: string }): ReactNode {
  const routes = api.useQuery('get', '/admin/v1/routes', ALL).data?.data ?? [];
  return <Autocomplete name="model" data={routes.map(({ id }) => id)} filter={({ options }) => options} {...props} />;
}

/** Filters live in the address, so that a view can be bookmarked or sent to someone. */
export function useFilters(): [Record<string, string | undefined>, (name: string, value: string | undefined) => void] {
  const [params, setParams] = useSearchParams();
  const set = (name: string, value: string | undefined): void => {
    const next = new URLSearchParams(location.search);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true });
  };
  return [Object.fromEntries(params), set];
}

export function TextFilter({ name, label = words(name), ...props }: TextInputProps & { name: string }): ReactNode {
  const [filters, setFilter] = useFilters();
  const setSoon = useDebouncedCallback((value: string) => setFilter(name, value.trim()), 300);
  return (
    <TextInput
      size="xs"
      flex="1 1 130px"
      maw={260}
      label={label}
      defaultValue={filters[name]}
      onChange={(event) => setSoon(event.currentTarget.value)}
      {...props}
    />
  );
}

export function SelectFilter({
  name,
  label = words(name),
  options,
  unset,
}: {
  name: string;
  label?: string;
  options: string[];
  unset: string;
}): ReactNode {
  const [filters, setFilter] = useFilters();
  const data = [{ value: '', label: unset }, ...options.map((value) => ({ value, label: words(value) }))];
  return (
    <NativeSelect
      size="xs"
      flex="1 1 130px"
      maw={260}
      label={label}
      data={data}
      value={filters[name] ?? ''}
      onChange={(event) => setFilter(name, event.currentTarget.value)}
    />
  );
}
