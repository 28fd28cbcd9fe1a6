import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../../address';
import { api, bySlug, client, type Schemas } from '../../api';
import { textOf, unlessEmpty } from '../../format';
import { FormDialog } from '../../forms/changes';
import { CheckField, NumberField, TextField } from '../../forms/fields';
import { AllowedModelsField, SlugField } from '../../forms/shared-fields';
import { Actions } from '../../parts/actions';
import { ArchivedFilter, FilterBar, TextFilter } from '../../parts/filters';
import { Named, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { RetentionEditor } from './retention';

type Department = Schemas['Department'];

const DEPARTMENT = '/admin/v1/departments/{slug}';

/** A statement takes several spellings, and the department keeps its own. */
function centreLabelOf(department: Department | undefined): string {
  return Object.keys(department?.labels ?? {}).find((name) => /^cost[ _-]?cent(re|er)$/i.test(name)) ?? 'cost_centre';
}

function DepartmentEditor({ id }: { id?: string }): ReactNode {
  return (
    <FormDialog
      label={id ? 'Edit' : 'New department'}
      title={id ?? 'New department'}
      submit="Save"
      primary={!id}
      isNew={!id}
      read={id === undefined ? undefined : () => client.GET(DEPARTMENT, bySlug(id))}
      initial={(department?: Department) => ({
        slug: id ?? '',
        name: department?.name ?? '',
        labels: department?.labels[centreLabelOf(department)] ?? '',
        weight: textOf(department?.weight ?? 1),
        allowed_models: department?.allowed_models ?? [],
        isEconomy: department?.lane === 'economy',
        managers_read_content: department?.managers_read_content ?? true,
      })}
      send={(
        writer,
        { slug, name, labels: centre, weight, allowed_models: models, isEconomy, ...rest },
        department?: Department,
      ) => {
        const labels = Object.entries({ ...department?.labels, [centreLabelOf(department)]: centre });
        const body = {
          ...rest,
          name: name || null,
          labels: Object.fromEntries(labels.filter(([, value]) => value !== '')),
          weight: Number(weight),
          lane: isEconomy ? ('economy' as const) : ('direct' as const),
          allowed_models: unlessEmpty(models) ?? null,
        };
        return writer.PUT(DEPARTMENT, { ...bySlug(slug), body });
      }}
      done={(_, { slug }) => `The department ${slug} is saved.`}
    >
      {!id && <SlugField description="Letters, digits and . _ - with no spaces, such as legal." />}
      <TextField name="name" label="Name" />
      <TextField name="labels" label="Cost centre" description="For the monthly statement." />
      <NumberField name="weight" label="Weight" description="Its share of a busy pool, against the others." required />
      <AllowedModelsField />
      <CheckField
        name="isEconomy"
        label="Use the economy lane by default"
        description="Jobs and batches cost about half, and can take a day. The upstream keeps their content until then."
      />
      <CheckField
        name="managers_read_content"
        label="Managers may read their people's prompts and answers"
        description="Admins always may. Each look is logged."
      />
    </FormDialog>
  );
}

function DepartmentActions({ department: { id, archived } }: { department: Department }): ReactNode {
  const label = archived ? 'Restore' : 'Archive';
  return (
    <Actions>
      {!archived && <DepartmentEditor id={id} />}
      {!archived && <RetentionEditor id={id} />}
      <FormDialog
        label={label}
        title={`${label} ${id}?`}
        read={() => client.GET(DEPARTMENT, bySlug(id))}
        send={(writer) => writer.PUT(DEPARTMENT, { ...bySlug(id), body: { archived: !archived } })}
        done={`The department ${id} is ${label.toLowerCase()}d.`}
      >
        <Text size="sm">
          {archived
            ? 'It is listed again, and can take new people.'
            : 'It leaves the lists, and takes no new people. What it has spent stays in the reports.'}
        </Text>
      </FormDialog>
    </Actions>
  );
}

export function Departments(): ReactNode {
  const { search, archived } = useAddress().filters;
  const filter = { search, archived: archived ? ('true' as const) : undefined };
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/departments', { params: { query: { ...filter, ...paging.query } } });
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
              cell: (department) => <DepartmentActions department={department} />,
            },
          ]}
        />
      </Panel>
    </Page>
  );
}
