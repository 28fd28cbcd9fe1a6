import { Autocomplete, Box, Button, FileButton, Group, Stack, Text, Textarea } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, client, messageOf, type Schemas, withFile } from '../../api';
import { counted, usd } from '../../format';
import { Copy, Dialog, Form, SMALL, type Values } from '../../parts/actions';
import { RoleSelect, UsdInput } from '../../parts/inputs';
import { Named, Problem } from '../../parts/layout';
import { useOptions } from '../../parts/picker';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';
import type { Role } from '../../session';

type Onboarding = Schemas['Onboarding'];

const STATUSES = { new: 'New', exists: 'Already here', repeated: 'Listed twice', invalid: 'No address' };

function request({ people = '', department = '', role, limit }: Values, isPreview: boolean): Promise<Onboarding> {
  const body = {
    people,
    department: department.replace(/\s+/g, '-'),
    role: role as Role,
    limit_usd: limit,
    dry_run: isPreview,
  };
  return answerOf(client.POST('/admin/v1/invitations', { body }));
}

function Details({
  given,
  onPreview,
}: {
  given: Values;
  onPreview: (values: Values, preview: Onboarding) => void;
}): ReactNode {
  const [people, setPeople] = useState(given.people ?? '');
  const departments = useOptions('department')?.map(({ value }) => value);
  const sheet = useMutation({
    mutationFn: (file: File) => answerOf(client.POST('/admin/v1/invitations/sheet', withFile(file, {}))),
    onSuccess: (read) => setPeople(read.people),
  });
  return (
    <Form submit="Preview" run={async (values) => onPreview(values, await request(values, true))}>
      <Textarea
        name="people"
        label="Addresses"
        description="Paste them from a mail or a sheet, with or without names."
        placeholder={'First Last <first@example.com>\nsecond@example.com'}
        required
        rows={6}
        data-autofocus
        value={people}
        onChange={(event) => setPeople(event.currentTarget.value)}
      />
      <Group gap="xs">
        <FileButton accept=".csv,.xlsx,.tsv,.txt" onChange={(file) => file && sheet.mutate(file)}>
          {(props) => (
            <Button {...SMALL} {...props} loading={sheet.isPending}>
              Read them from a CSV or XLSX
            </Button>
          )}
        </FileButton>
        {sheet.error && <Problem>{messageOf(sheet.error)}</Problem>}
      </Group>
      <Autocomplete
        name="department"
        label="Department"
        description="Choose one, or type a new name."
        required
        data={departments}
        defaultValue={given.department}
      />
      <RoleSelect defaultValue={given.role} />
      <UsdInput
        name="limit"
        label="Monthly limit for each"
        description="Leave it empty for the department's default."
        defaultValue={given.limit}
      />
    </Form>
  );
}

function Outcome({ outcome: { data }, close }: { outcome: Onboarding; close: () => void }): ReactNode {
  const added = data.filter(({ status }) => status === 'new');
  const links = added.flatMap(({ user, invitation }) => (invitation ? `${user}\t${invitation.url}` : []));
  const isMailed = added.every(({ invitation }) => invitation?.mailed);
  const next =
    links.length === 0
      ? 'They sign in with single sign-on.'
      : isMailed
        ? 'Their links are being mailed to them.'
        : 'No mail server is set up, so send each their link yourself. The links are shown only now.';
  return (
    <Stack gap="sm">
      <Text size="sm" role="status">
        {counted(added.length, 'person has', 'people have')} been added. {next}
      </Text>
      {links.length > 0 && !isMailed && (
        <DataTable
          label="Links"
          rows={added}
          empty=""
          columns={[
            { title: 'Person', cell: ({ user, name }) => <Named id={user} name={name} /> },
            { title: 'Link', right: true, cell: ({ invitation }) => <Copy value={invitation?.url ?? ''} /> },
          ]}
        />
      )}
      <Group justify="flex-end">
        {links.length > 0 && <Copy value={links.join('\n')} label="Copy all links" />}
        <Button onClick={close}>Done</Button>
      </Group>
    </Stack>
  );
}

function Steps({ close }: { close: () => void }): ReactNode {
  const [values, setValues] = useState<Values>({});
  const [preview, setPreview] = useState<Onboarding>();
  const [outcome, setOutcome] = useState<Onboarding>();
  if (outcome) return <Outcome outcome={outcome} close={close} />;
  if (!preview)
    return (
      <Details
        given={values}
        onPreview={(given, seen) => {
          setValues(given);
          setPreview(seen);
        }}
      />
    );
  const { department, is_new_department: isNew, data } = preview;
  const newcomers = data.filter(({ status }) => status === 'new').length;
  const limit = values.limit === undefined ? 'no limit of their own' : `${usd(values.limit)} a month each`;
  const go = async ({ button }: Values): Promise<void> => {
    if (button) setPreview(undefined);
    else if (newcomers === 0) close();
    else setOutcome(await request(values, false));
  };
  return (
    <Form submit={newcomers === 0 ? 'Close' : `Invite ${counted(newcomers, 'person', 'people')}`} also="Back" run={go}>
      <Text size="sm">
        {counted(newcomers, 'person', 'people')} will join {isNew ? 'the new department' : 'the department'}{' '}
        <b>{department}</b> with the role {values.role}, and {limit}.
        {newcomers < data.length && ` ${counted(data.length - newcomers, 'line is', 'lines are')} left out.`}
      </Text>
      <Box mah={320} style={{ overflowY: 'auto' }} tabIndex={0} role="group" aria-label="Who is on the list">
        <DataTable
          label="Preview"
          rows={data.toSorted((a, b) => Number(a.status === 'new') - Number(b.status === 'new'))}
          empty="There are no addresses."
          columns={[
            { title: 'Person', cell: ({ user, name }) => <Named id={user} name={name} /> },
            {
              title: 'Status',
              right: true,
              cell: ({ status }) => (
                <Tag tone={status === 'new' ? 'good' : status === 'invalid' ? 'bad' : 'quiet'}>{STATUSES[status]}</Tag>
              ),
            },
          ]}
        />
      </Box>
    </Form>
  );
}

export function Invite({ primary = true }: { primary?: boolean }): ReactNode {
  return (
    <Dialog label="Invite people" title="Invite people" primary={primary} wide>
      {(close) => <Steps close={close} />}
    </Dialog>
  );
}
