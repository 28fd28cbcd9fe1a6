import { Box, Button, FileButton, Group, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { answerOf, type Schemas, withFile } from '../../api';
import { counted, usd } from '../../format';
import { Outcome } from '../../forms/changes';
import { Dialog } from '../../forms/dialog';
import { useFormContext } from 'react-hook-form';
import { AmountField, LongTextField } from '../../forms/fields';
import { Form } from '../../forms/form';
import { PickField } from '../../forms/picker-fields';
import { RoleField } from '../../forms/shared-fields';
import { useUnsaved } from '../../forms/unsaved';
import { useWriting, type Writer } from '../../forms/writing';
import { DEPARTMENTS } from '../../inputs/choices';
import { Copy, showFailure, SMALL } from '../../parts/actions';
import { Named } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';
import type { Role } from '../../session';
import { HeaderLine, SHEET_ENDINGS } from '../sheets/header-line';

type Onboarding = Schemas['Onboarding'];

const STATUSES = { new: 'New', exists: 'Already here', repeated: 'Listed twice', invalid: 'No address' };
const BLANK = { people: '', department: '', role: 'member' as Role, limit_usd: '' };

function request(api: Writer, { limit_usd: limit, ...values }: typeof BLANK, isPreview: boolean): Promise<Onboarding> {
  return answerOf(
    api.POST('/admin/v1/invitations', { body: { ...values, limit_usd: limit || undefined, dry_run: isPreview } }),
  );
}

/** Adds to what has been typed. Reading the file by another header replaces what it added. */
function FromSheet(): ReactNode {
  const { getValues, setValue } = useFormContext<typeof BLANK>();
  const { write, isPending } = useWriting();
  const [last, setLast] = useState<{ file: File; people: string; header_line: number }>();
  const read = (file: File, line?: number): void =>
    void write((api) =>
      answerOf(
        api.POST('/admin/v1/invitations/sheet', { params: { query: { header_line: line } }, ...withFile(file, {}) }),
      ),
    ).then(
      (done) => {
        if (!done) return;
        const replaced = new Set(line === undefined ? [] : last?.people.split('\n'));
        const kept = getValues('people')
          .split('\n')
          .filter((one) => !replaced.has(one));
        setValue('people', [...kept, done.result.people].join('\n').trim(), { shouldDirty: true });
        setLast({ file, ...done.result });
      },
      (error: unknown) => showFailure('Reading the file', error),
    );
  return (
    <Group gap="xs" align="end">
      <FileButton accept={SHEET_ENDINGS} onChange={(file) => file && read(file)}>
        {(props) => (
          <Button {...SMALL} {...props} loading={isPending}>
            Read them from a CSV or XLSX
          </Button>
        )}
      </FileButton>
      {last && <HeaderLine value={last.header_line} onChange={(line) => read(last.file, line)} />}
    </Group>
  );
}

function Invited({ outcome: { data }, close }: { outcome: Onboarding; close: () => void }): ReactNode {
  const added = data.filter(({ status }) => status === 'new');
  const links = added.flatMap(({ user, invitation }) => (invitation ? `${user}\t${invitation.url}` : []));
  const isMailed = added.every(({ invitation }) => invitation?.mailed);
  const next =
    added.length === 0
      ? 'Someone else has added them meanwhile.'
      : links.length === 0
        ? 'They sign in with single sign-on.'
        : isMailed
          ? 'Their links are being mailed to them.'
          : 'No mail server is set up, so send each their link yourself. The links are shown only now.';
  return (
    <Outcome isOnce={links.length > 0 && !isMailed} close={close}>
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
      {links.length > 0 && (
        <div>
          <Copy value={links.join('\n')} label="Copy all links" />
        </div>
      )}
    </Outcome>
  );
}

function Steps({ close }: { close: () => void }): ReactNode {
  const [values, setValues] = useState(BLANK);
  const [preview, setPreview] = useState<Onboarding>();
  const [outcome, setOutcome] = useState<Onboarding>();
  useUnsaved(values !== BLANK && !outcome && 'The list that you have given will be lost.');
  if (outcome) return <Invited outcome={outcome} close={close} />;
  if (!preview)
    return (
      <Form
        key="details"
        submit="Preview"
        initial={values}
        send={(api, given) => request(api, given, true)}
        onDone={(seen, given) => {
          setValues(given);
          setPreview(seen);
        }}
      >
        <LongTextField
          name="people"
          label="Addresses"
          description="Paste them from a mail or a sheet, with or without names."
          placeholder={'First Last <first@example.com>\nsecond@example.com'}
          required
          rows={6}
        />
        <FromSheet />
        <PickField
          name="department"
          label="Department"
          description="Choose one, or type a new name."
          source={DEPARTMENTS}
          takesAnyText
          required
        />
        <RoleField />
        <AmountField
          name="limit_usd"
          label="Monthly limit for each"
          description="Leave it empty for the department's default."
        />
      </Form>
    );
  const { department, is_new_department: isNew, data } = preview;
  const newcomers = data.filter(({ status }) => status === 'new').length;
  const limit = values.limit_usd === '' ? 'no limit of their own' : `${usd(values.limit_usd)} a month each`;
  return (
    <Form
      key="preview"
      submit={newcomers === 0 ? 'Back' : `Invite ${counted(newcomers, 'person', 'people')}`}
      buttons={
        newcomers > 0 && (
          <Button variant="default" data-once onClick={() => setPreview(undefined)}>
            Back
          </Button>
        )
      }
      initial={{}}
      send={async (api) => (newcomers === 0 ? undefined : request(api, values, false))}
      onDone={(made) => (made ? setOutcome(made) : setPreview(undefined))}
    >
      <Text size="sm">
        {counted(newcomers, 'person', 'people')} will join {isNew ? 'the new department' : 'the department'}{' '}
        <b>{department}</b> with the role {values.role}, and {limit}.
        {newcomers < data.length && ` ${counted(data.length - newcomers, 'entry is', 'entries are')} left out.`}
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
