import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useWatch } from 'react-hook-form';
import { api } from '../api';
import { models } from '../inputs/choices';
import { SelectField, TextField } from './fields';
import { PickListField } from './picker-fields';

const ROLES = [
  { value: 'member', label: 'Member: their own work' },
  { value: 'manager', label: "Manager: their department's work and people" },
  { value: 'finance', label: 'Finance: all costs and budgets, no prompts' },
  { value: 'admin', label: 'Admin: everything' },
];

export function SlugField({ description }: { description: string }): ReactNode {
  return <TextField name="slug" label="Id" description={`${description} It cannot be changed later.`} required />;
}

export function RoleField(): ReactNode {
  return <SelectField name="role" label="Role" data={ROLES} />;
}

export function AllowedModelsField(): ReactNode {
  const entries = useWatch<{ allowed_models: string[] }, 'allowed_models'>({ name: 'allowed_models' });
  const query = { patterns: entries.join(',') };
  const warnings =
    api.useQuery('get', '/admin/v1/models/check', { params: { query } }, { enabled: entries.length > 0 }).data
      ?.warnings ?? [];
  return (
    <div>
      <PickListField
        name="allowed_models"
        label="Allowed routes and models"
        description="Choose some, or type a pattern such as openai/*. With none, all are allowed."
        source={models({ withRoutes: true })}
        takesAnyText
        separator={/[\s,]+/}
      />
      <Text role="status" size="xs" mt={4} c="var(--warn)" className="prose">
        {warnings.join('\n')}
      </Text>
    </div>
  );
}
