import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { bySlug, client } from '../../api';
import { textOf } from '../../format';
import { FormDialog } from '../../forms/changes';
import { CheckField, TextField } from '../../forms/fields';
import { NUMBER } from '../../inputs/parsing';

const KINDS = {
  prompts_days: 'Prompts',
  results_days: 'Results',
  files_days: 'Files',
  cache_days: 'Cached answers',
  deliveries_days: 'Webhook deliveries',
  jobs_days: 'Records of jobs',
};
const FOR_EVER = 'forever';

const NAMES = Object.keys(KINDS) as (keyof typeof KINDS)[];

function daysIn(text: string): number | null {
  return text.trim().toLowerCase() === FOR_EVER ? null : Number(NUMBER.parse(text));
}

export function RetentionEditor({ id }: { id: string }): ReactNode {
  return (
    <FormDialog
      label="Retention"
      title={`What the department ${id} keeps`}
      submit="Save"
      read={() => client.GET('/admin/v1/departments/{slug}', bySlug(id))}
      initial={({ retention: own }) => ({
        retention: Object.fromEntries(NAMES.map((kind) => [kind, own[kind] === null ? FOR_EVER : textOf(own[kind])])),
        erases: own.erase_on_delivery ?? false,
      })}
      send={(api, values, { retention: own }) => {
        const days = Object.entries(values.retention).flatMap(([kind, text]) =>
          text.trim() === '' ? [] : [[kind, daysIn(text)] as const],
        );
        // Unticked, it follows the installation's default, unless it had been switched off outright.
        const erases = values.erases || (own.erase_on_delivery === false ? false : undefined);
        const retention = { ...Object.fromEntries(days), erase_on_delivery: erases };
        return api.PUT('/admin/v1/departments/{slug}', { ...bySlug(id), body: { retention } });
      }}
      done={`What ${id} keeps is saved.`}
    >
      <Text size="sm">In days, or “{FOR_EVER}”. A shorter time also erases what is already older.</Text>
      <SimpleGrid cols={2} verticalSpacing="xs">
        {NAMES.map((kind) => (
          <TextField
            key={kind}
            name={`retention.${kind}`}
            label={KINDS[kind]}
            placeholder="The default"
            check={(text) => (Number.isNaN(daysIn(text)) ? `Write a number, or “${FOR_EVER}”.` : undefined)}
          />
        ))}
      </SimpleGrid>
      <CheckField
        name="erases"
        label="Keep no content after delivery"
        description="A result can then be fetched only once, and nothing is cached."
      />
    </FormDialog>
  );
}
