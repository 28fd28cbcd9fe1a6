import { Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, KEEP_LAST, onlyIfNew, type Schemas } from '../../api';
import { Actions, FormDialog, type Values } from '../../parts/actions';
import { JsonInput, parseJsonField } from '../../parts/inputs';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Picker } from '../../parts/picker';
import { useSession } from '../../session';

const TEMPLATE = '/admin/v1/templates/{name}';
const EXAMPLE = { model: 'general', messages: [{ role: 'user', content: 'Summarise: {{text}}' }] };

function TemplateEditor({ template }: { template?: Schemas['Template'] }): ReactNode {
  const { may, departments } = useSession();
  const save = async ({ name = template?.id ?? '', description, department, body }: Values): Promise<unknown> =>
    client.PUT(TEMPLATE, {
      params: { path: { name } },
      ...onlyIfNew(!template),
      body: {
        description,
        department: department ?? (may() ? null : undefined),
        body: parseJsonField(body, 'The request'),
      },
    });
  return (
    <FormDialog
      label={template ? 'New version' : 'New template'}
      title={template?.id ?? 'New template'}
      wide
      submit="Save"
      run={save}
    >
      {!template && <TextInput name="name" label="Name" description="What callers send as the template." required />}
      <TextInput name="description" label="Description" defaultValue={template?.description ?? ''} />
      <Picker
        kind="department"
        name="department"
        label="Department"
        description={may() ? 'Leave it empty for everyone.' : undefined}
        required={!may()}
        defaultValue={template ? template.department : may() ? null : departments[0]}
      />
      <JsonInput
        name="body"
        label="Request"
        description="JSON whose texts may hold {{variables}}."
        required
        rows={12}
        json={template?.body ?? EXAMPLE}
      />
    </FormDialog>
  );
}

export function Templates(): ReactNode {
  const { may } = useSession();
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/templates', { params: { query: paging.query } }, KEEP_LAST);
  return (
    <Page title="Templates" hint="Callers name one, and give its variables." actions={<TemplateEditor />}>
      <Panel>
        <PagedTable
          label="Prompt templates"
          query={query}
          paging={paging}
          empty="There are no templates."
          columns={[
            {
              title: 'Name',
              cell: ({ id, description }) => (
                <span className="prose">
                  {id}
                  <Hint>{description}</Hint>
                </span>
              ),
            },
            { title: 'For', cell: ({ department }) => department ?? 'Everyone' },
            { title: 'Variables', minor: true, cell: ({ variables }) => variables.join(', ') || '–' },
            { title: 'Version', right: true, cell: ({ version }) => version },
            {
              title: 'Actions',
              right: true,
              cell: (template) =>
                (may() || template.department !== null) && (
                  <Actions>
                    <TemplateEditor template={template} />
                    <FormDialog
                      label="Remove"
                      title={`Remove ${template.id}?`}
                      grave
                      run={() => client.DELETE(TEMPLATE, { params: { path: { name: template.id } } })}
                    >
                      <Text size="sm">All its versions go, and calls that name it will fail.</Text>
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
