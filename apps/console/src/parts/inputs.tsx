import { NativeSelect, Textarea, type TextareaProps, TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api';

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

export function SlugInput({ description }: { description: string }): ReactNode {
  return <TextInput name="slug" label="Id" description={`${description} It cannot be changed later.`} required />;
}

export function RoleSelect({ defaultValue }: { defaultValue?: string }): ReactNode {
  const data = [
    { value: 'member', label: 'Member: their own work' },
    { value: 'manager', label: "Manager: their department's work and people" },
    { value: 'finance', label: 'Finance: all costs and budgets, no prompts' },
    { value: 'admin', label: 'Admin: everything' },
  ];
  return <NativeSelect name="role" label="Role" data={data} defaultValue={defaultValue} />;
}
