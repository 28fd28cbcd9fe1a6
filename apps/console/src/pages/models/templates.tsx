import { Anchor, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../../address';
import { api, byName, client, type Schemas } from '../../api';
import { FormDialog } from '../../forms/changes';
import { JsonField, TextField } from '../../forms/fields';
import { PickField } from '../../forms/picker-fields';
import { DEPARTMENTS } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { useSession } from '../../session';
import { TEMPLATE, VersionsDrawer } from './template-versions';

type Template = Schemas['Template'];

const EXAMPLE = { model: 'general', messages: [{ role: 'user', content: 'Summarise: {{text}}' }] };

function TemplateEditor({ id }: { id?: string }): ReactNode {
  const { may, departments } = useSession();
  return (
    <FormDialog
      label={id ? 'New version' : 'New template'}
      title={id ?? 'New template'}
      primary={!id}
      wide
      submit="Save"
      isNew={!id}
      read={id === undefined ? undefined : () => client.GET(TEMPLATE, byName(id))}
      initial={(template?: Template) => ({
        name: id ?? '',
        description: template?.description ?? '',
        department: (template ? template.department : may() ? null : departments[0]) ?? '',
        body: JSON.stringify(template?.body ?? EXAMPLE, null, 2),
      })}
      send={(writer, { name, description, department, body }) =>
        writer.PUT(TEMPLATE, {
          ...byName(name),
          body: {
            description: description || null,
            department: department || null,
            body: JSON.parse(body) as Template['body'],
          },
        })
      }
      done={({ data }, { name }) => `The template ${name} is saved, as version ${data?.version ?? ''}.`}
    >
      {!id && <TextField name="name" label="Name" description="What callers send as the template." required />}
      <TextField name="description" label="Description" />
      <PickField
        name="department"
        label="Department"
        source={DEPARTMENTS}
        description={may() ? 'Leave it empty for everyone.' : undefined}
        required={!may()}
      />
      <JsonField name="body" label="Request" description="JSON whose texts may hold {{variables}}." rows={12} />
    </FormDialog>
  );
}

export function Templates(): ReactNode {
  const { may } = useSession();
  const { show } = useAddress();
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/templates', { params: { query: paging.query } });
  return (
    <Page
      title="Templates"
      hint="Callers name one, and give its variables. Click a name for its versions."
      actions={<TemplateEditor />}
    >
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
                  <Anchor
                    component="button"
                    size="sm"
                    data-once
                    onClick={() => show({ template: [id] }, { isStep: true })}
                  >
                    {id}
                  </Anchor>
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
                    <TemplateEditor id={template.id} />
                    <FormDialog
                      label="Remove"
                      title={`Remove ${template.id}?`}
                      grave
                      read={() => client.GET(TEMPLATE, byName(template.id))}
                      send={(writer) => writer.DELETE(TEMPLATE, byName(template.id))}
                      done={`The template ${template.id} is removed.`}
                    >
                      <Text size="sm">All its versions go, and calls that name it will fail.</Text>
                    </FormDialog>
                  </Actions>
                ),
            },
          ]}
        />
      </Panel>
      <VersionsDrawer />
    </Page>
  );
}
