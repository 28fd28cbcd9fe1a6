import { Checkbox, SimpleGrid, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { client, type Schemas } from '../../api';
import { FormDialog, type Values } from '../../parts/actions';

const KINDS = {
  prompts_days: 'Prompts',
  results_days: 'Results',
  files_days: 'Files',
  cache_days: 'Cached answers',
  deliveries_days: 'Webhook deliveries',
  jobs_days: 'Records of jobs',
};
const FOR_EVER = 'forever';

export function RetentionEditor({
  department: { id, retention: own },
}: {
  department: Schemas['Department'];
}): ReactNode {
  const kinds = Object.keys(KINDS) as (keyof typeof KINDS)[];
  const save = (values: Values): Promise<unknown> => {
    const days = kinds
      .filter((kind) => values[kind] !== undefined)
      .map((kind) => [kind, values[kind] === FOR_EVER ? null : Number(values[kind])] as const);
    // Unticked, it follows the installation's default, unless it had been switched off outright.
    const erases = values.erase === undefined ? (own.erase_on_delivery === false ? false : undefined) : true;
    const retention = { ...Object.fromEntries(days), erase_on_delivery: erases };
    return client.PUT('/admin/v1/departments/{slug}', { params: { path: { slug: id } }, body: { retention } });
  };
  return (
    <FormDialog label="Retention" title={`What the department ${id} keeps`} submit="Save" run={save}>
      <Text size="sm">In days, or “{FOR_EVER}”. A shorter time also erases what is already older.</Text>
      <SimpleGrid cols={2} verticalSpacing="xs">
        {kinds.map((kind) => (
          <TextInput
            key={kind}
            name={kind}
            label={KINDS[kind]}
            placeholder="The default"
            pattern={`\\d+(\\.\\d+)?|${FOR_EVER}`}
            defaultValue={own[kind] === null ? FOR_EVER : own[kind]}
          />
        ))}
      </SimpleGrid>
      <Checkbox
        name="erase"
        label="Keep no content after delivery"
        description="A result can then be fetched only once, and nothing is cached."
        defaultChecked={own.erase_on_delivery}
      />
    </FormDialog>
  );
}
