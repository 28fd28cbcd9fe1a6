import { Checkbox, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, KEEP_LAST, onlyIfNew, type Schemas } from '../../api';
import { listIn } from '../../format';
import { Action, Actions, FormDialog, type Values } from '../../parts/actions';
import { ArchivedFilter, FilterBar, TextFilter, useFilters } from '../../parts/filters';
import { SlugInput } from '../../parts/inputs';
import { Named, Page, Panel } from '../../parts/layout';
import { AllowedModels } from '../../parts/model-inputs';
import { PagedTable, usePaging } from '../../parts/table';
import { RetentionEditor } from './retention';

function DepartmentEditor({ department }: { department?: Schemas['Department'] }): ReactNode {
  const centreLabel =
    Object.keys(department?.labels ?? {}).find((name) => /^cost[ _-]?cent(re|er)$/i.test(name)) ?? 'cost_centre';
  const { [centreLabel]: ownCentre = '', ...otherLabels } = department?.labels ?? {};
  const save = ({
    slug = department?.id ?? '',
    name,
    weight,
    models,
    economy,
    readable,
    centre,
  }: Values): Promise<unknown> => {
    const body = {
      labels: { ...otherLabels, ...(centre && { [centreLabel]: centre }) },
      name: name ?? null,
      weight: Number(weight),
      lane: economy === undefined ? ('direct' as const) : ('economy' as const),
      managers_read_content: readable !== undefined,
      allowed_models: models === undefined ? null : listIn(models),
    };
    return client.PUT('/admin/v1/departments/{slug}', { params: { path: { slug } }, body, ...onlyIfNew(!department) });
  };
  return (
    <FormDialog
      label={department ? 'Edit' : 'New department'}
      title={department?.id ?? 'New department'}
      submit="Save"
      primary={!department}
      run={save}
    >
      {!department && <SlugInput description="Letters, digits and . _ - with no spaces, such as legal." />}
      <TextInput name="name" label="Name" defaultValue={department?.name ?? ''} />
      <TextInput name="centre" label="Cost centre" description="For the monthly statement." defaultValue={ownCentre} />
      <TextInput
        name="weight"
        type="number"
        min={1}
        max={1000}
        required
        label="Weight"
        description="Its share of a busy pool, against the others."
        defaultValue={department?.weight ?? 1}
      />
      <AllowedModels models={department?.allowed_models} />
      <Checkbox
        name="economy"
        label="Use the economy lane by default"
        description="Jobs and batches cost about half, and can take a day. The upstream keeps their content until then."
        defaultChecked={department?.lane === 'economy'}
      />
      <Checkbox
        name="readable"
        label="Managers may read their people's prompts and answers"
        description="Admins always may. Each look is logged."
        defaultChecked={department?.managers_read_content ?? true}
      />
    </FormDialog>
  );
}

function archive(slug: string, archived: boolean): Promise<unknown> {
  return client.PUT('/admin/v1/departments/{slug}', { params: { path: { slug } }, body: { archived } });
}

export function Departments(): ReactNode {
  const [{ search, archived }] = useFilters();
  const filter = { search, archived: archived ? ('true' as const) : undefined };
  const paging = usePaging(filter);
  const query = api.useQuery(
    'get',
    '/admin/v1/departments',
    { params: { query: { ...filter, ...paging.query } } },
    KEEP_LAST,
  );
  return (
    <Page title="Departments" actions={<DepartmentEditor />}>
      <Panel>
        <FilterBar>
          <TextFilter name="search" placeholder="A name or an id" />
          <ArchivedFilter />
        </FilterBar>
        <PagedTable
          label="Departments"
          query={query}
          paging={paging}
          empty="No departments match."
          columns={[
            { title: 'Department', cell: (department) => <Named {...department} /> },
            {
              title: 'Allowed models',
              minor: true,
              cell: (department) => department.allowed_models?.join(', ') ?? 'All',
            },
            { title: 'Weight', right: true, minor: true, cell: (department) => department.weight },
            {
              title: 'Actions',
              right: true,
              cell: (department) =>
                department.archived ? (
                  <Action label="Restore" run={() => archive(department.id, false)} />
                ) : (
                  <Actions>
                    <DepartmentEditor department={department} />
                    <RetentionEditor department={department} />
                    <FormDialog
                      label="Archive"
                      title={`Archive ${department.id}?`}
                      run={() => archive(department.id, true)}
                    >
                      <Text size="sm">
                        It leaves the lists, and takes no new people. What it has spent stays in the reports.
                      </Text>
                    </FormDialog>
                  </Actions>
                ),
            },
          ]}
        />
      </Panel>
    </Page>
  );
}
