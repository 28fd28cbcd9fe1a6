import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byName, client, type Schemas } from '../../api';
import { FormDialog } from '../../forms/changes';
import { CheckField, LongTextField, NumberField, TextField } from '../../forms/fields';
import { PickListField } from '../../forms/picker-fields';
import type { Writer } from '../../forms/writing';
import { DEPARTMENTS } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';

type Service = Schemas['Service'];

const SERVICE = '/admin/v1/services/{name}';
const UNCHECKED = { autoComplete: 'off', spellCheck: false };

interface Values {
  name: string;
  base_url: string;
  for_all: boolean;
  departments: string[];
  signed: boolean;
  secret: string;
  headers: string;
  timeout_seconds: string;
}

function valuesOf(service?: Service): Values {
  return {
    name: service?.id ?? '',
    base_url: service?.base_url ?? '',
    for_all: service?.departments === null,
    departments: service?.departments ?? [],
    signed: service?.has_secret ?? true,
    secret: '',
    headers: Object.keys(service?.headers ?? {}).join('\n'),
    timeout_seconds: String(service?.timeout_seconds ?? 30),
  };
}

/** A name with no value keeps the stored one. */
function headersIn(lines: string): Record<string, string | null> {
  const pairs = lines.split('\n').map((line) => {
    const [name = '', ...rest] = line.split(':');
    return [name.trim(), rest.join(':').trim() || null] as const;
  });
  return Object.fromEntries(pairs.filter(([name, value]) => name !== '' || value !== null));
}

function save(writer: Writer, values: Values): Promise<unknown> {
  return writer.PUT(SERVICE, {
    ...byName(values.name),
    body: {
      base_url: values.base_url,
      departments: values.for_all ? null : values.departments,
      secret: values.signed ? values.secret || undefined : null,
      headers: headersIn(values.headers),
      timeout_seconds: Number(values.timeout_seconds),
    },
  });
}

function ServiceFields({ values, service }: { values: Values; service?: Service }): ReactNode {
  return (
    <>
      <TextField
        name="base_url"
        label="Base URL"
        description="A step can reach any path below it, with any method."
        inputMode="url"
        required
      />
      <CheckField name="for_all" label="Every department may use it" />
      {!values.for_all && <PickListField name="departments" label="Departments" source={DEPARTMENTS} required />}
      <CheckField name="signed" label="Sign its requests" />
      {values.signed && (
        <TextField
          name="secret"
          label="Signing secret"
          description={
            service?.has_secret
              ? 'Leave it empty to keep the stored one.'
              : 'Make one with “openssl rand -base64 32”, and give it to the service too. It is never shown again.'
          }
          required={!service?.has_secret}
          {...UNCHECKED}
        />
      )}
      <LongTextField
        name="headers"
        label="Headers"
        description="One on each line, as “name: value”. Values are never shown again, and a name alone keeps its value."
        rows={3}
        {...UNCHECKED}
      />
      <NumberField name="timeout_seconds" label="Seconds to wait for an answer" required />
    </>
  );
}

function ServiceActions({ id, source }: Service): ReactNode {
  const read = (): Promise<{ data?: Service }> => client.GET(SERVICE, byName(id));
  if (source === 'config') return <Hint>In the configuration file</Hint>;
  return (
    <Actions>
      <FormDialog
        label="Edit"
        title={`The service ${id}`}
        submit="Save"
        read={read}
        initial={valuesOf}
        send={save}
        done="The service is saved."
      >
        {(service, values) => <ServiceFields values={values} service={service} />}
      </FormDialog>
      <FormDialog
        label="Remove"
        title={`Remove the service ${id}?`}
        grave
        read={read}
        send={(writer) => writer.DELETE(SERVICE, byName(id))}
        done="The service is removed."
      >
        <Text size="sm">Steps that call it will fail, also in runs that have begun.</Text>
      </FormDialog>
    </Actions>
  );
}

export function Services(): ReactNode {
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/services', { params: { query: paging.query } });
  const form = (
    <FormDialog
      label="New service"
      title="New service"
      primary
      submit="Create"
      isNew
      initial={() => valuesOf()}
      send={save}
      done="The service is registered."
    >
      {(_seen, values) => (
        <>
          <TextField name="name" label="Name" description="Steps call it by this name." required />
          <ServiceFields values={values} />
        </>
      )}
    </FormDialog>
  );
  return (
    <Page title="Services" actions={form}>
      <Panel>
        <PagedTable
          label="Services"
          query={query}
          paging={paging}
          empty="Register a service of your company, so that workflows can call it."
          columns={[
            {
              title: 'Service',
              cell: ({ id, base_url: url, missing_headers: missing }) => (
                <span className="prose">
                  {id}
                  <Hint>{url}</Hint>
                  {missing.length > 0 && <Tag tone="warn">Needs a header's value</Tag>}
                </span>
              ),
            },
            {
              title: 'Departments',
              minor: true,
              cell: ({ departments }) => (
                <span className="prose">{departments ? departments.join(', ') || 'None' : 'All'}</span>
              ),
            },
            {
              title: 'Requests',
              minor: true,
              cell: ({ has_secret: isSigned, headers }) => (
                <span className="prose">
                  {isSigned ? 'Signed' : 'Not signed'}
                  <Hint>{Object.keys(headers).join(', ')}</Hint>
                </span>
              ),
            },
            { title: 'Actions', right: true, cell: (service) => <ServiceActions {...service} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
