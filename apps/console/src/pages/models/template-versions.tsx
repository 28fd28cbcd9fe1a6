import { Anchor, Button, Code, Stack, Text, Title } from '@mantine/core';
import { diffWordsWithSpace } from 'diff';
import { type ReactNode, useMemo } from 'react';
import { Link } from 'react-router';
import { useAddress } from '../../address';
import { api, byName, client, type Schemas, withQuery } from '../../api';
import { dateTime } from '../../format';
import { FormDialog } from '../../forms/changes';
import { Actions, SMALL } from '../../parts/actions';
import { AddressedDrawer } from '../../parts/drawer';
import { Hint, Loaded } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { useSession } from '../../session';

type Template = Schemas['Template'];

export const TEMPLATE = '/admin/v1/templates/{name}';
const MAX_DIFF_MS = 300;

function textOf({ body }: Template): string {
  return JSON.stringify(body, null, 2);
}

function Difference({ from, to }: { from: string; to: string }): ReactNode {
  const parts = useMemo(() => diffWordsWithSpace(from, to, { timeout: MAX_DIFF_MS }), [from, to]);
  // Texts that have too little in common are shown one after the other.
  const whole = [
    { value: `${from}\n`, removed: true, added: false },
    { value: to, removed: false, added: true },
  ];
  return (
    <Code block className="prose">
      {(parts ?? whole).map(({ value, added, removed }, index) =>
        added ? <ins key={index}>{value}</ins> : removed ? <del key={index}>{value}</del> : value,
      )}
    </Code>
  );
}

function Version({ name, latest }: { name: string; latest: number }): ReactNode {
  const { version = String(latest), against = version } = useAddress().filters;
  const shown = api.useQuery('get', TEMPLATE, byName(`${name}@${version}`));
  const other = api.useQuery('get', TEMPLATE, byName(`${name}@${against}`));
  const [earlier, later] = [version, against].sort((a, b) => Number(a) - Number(b));
  return (
    <>
      <Title order={3} fz={16}>
        {earlier === later ? `Version ${version}` : `What changed from version ${earlier ?? ''} to ${later ?? ''}`}
      </Title>
      <Loaded query={shown}>
        {(one) => (
          <Loaded query={other}>
            {(two) =>
              one.version < two.version ? (
                <Difference from={textOf(one)} to={textOf(two)} />
              ) : (
                <Difference from={textOf(two)} to={textOf(one)} />
              )
            }
          </Loaded>
        )}
      </Loaded>
    </>
  );
}

function Restore({ name, old: { version, body, description } }: { name: string; old: Template }): ReactNode {
  return (
    <FormDialog
      label="Restore"
      title={`Restore version ${version} of ${name}?`}
      read={() => client.GET(TEMPLATE, byName(name))}
      send={(writer) => writer.PUT(TEMPLATE, { ...byName(name), body: { body, description } })}
      done={({ data }) => `Version ${version} is restored, as version ${data?.version ?? ''}.`}
    >
      {(latest) => (
        <Text size="sm">
          A copy of it follows version {latest.version}, and is what callers get unless they name a version.
        </Text>
      )}
    </FormDialog>
  );
}

function Versions({ name }: { name: string }): ReactNode {
  const { may } = useSession();
  const { filters, show } = useAddress();
  const paging = usePaging({ list: 'versions', limit: 10 });
  const latest = api.useQuery('get', TEMPLATE, byName(name)).data;
  const query = api.useQuery('get', `${TEMPLATE}/versions`, { params: { path: { name }, query: paging.query } });
  const read = Number(filters.version ?? latest?.version);
  const actions = (one: Template): ReactNode => (
    <Actions>
      {one.version !== read && (
        <Button {...SMALL} onClick={() => show({ against: [String(one.version)] })}>
          Compare with {read}
        </Button>
      )}
      {'messages' in one.body && (
        <Button {...SMALL} component={Link} to={withQuery('/playground', { template: one.id })}>
          Try
        </Button>
      )}
      {one.version !== latest?.version && (may() || one.department !== null) && <Restore name={name} old={one} />}
    </Actions>
  );
  const title = ({ version, description, created_at: createdAt }: Template): ReactNode => (
    <>
      <Anchor
        component="button"
        size="sm"
        fw={version === read ? 700 : 400}
        onClick={() => show({ version: [String(version)], against: [] })}
      >
        Version {version}
      </Anchor>
      <Hint>{[dateTime(createdAt), description].filter(Boolean).join(' · ')}</Hint>
    </>
  );
  return (
    <Stack>
      <PagedTable
        label="Versions"
        query={query}
        paging={paging}
        empty="There are none."
        columns={[
          { title: 'Version', cell: title },
          { title: 'Actions', right: true, cell: actions },
        ]}
      />
      {latest && <Version name={name} latest={latest.version} />}
    </Stack>
  );
}

export function VersionsDrawer(): ReactNode {
  const { template = '' } = useAddress().filters;
  return (
    <AddressedDrawer
      name="template"
      also={['version', 'against', 'versions_after']}
      title={`The versions of ${template}`}
    >
      {(name) => <Versions name={name} />}
    </AddressedDrawer>
  );
}
