import { Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, ONCE } from '../../api';
import { usd, words } from '../../format';
import { Facts, Loaded, Page, Panel, Problem } from '../../parts/layout';
import { useSession } from '../../session';
import { Form } from '../../forms/form';
import { TextField } from '../../forms/fields';
import type { Writer } from '../../forms/writing';
import { useAddress } from '../../address';

function Approval({ code }: { code: string }): ReactNode {
  const { user, role } = useSession();
  const [outcome, setOutcome] = useState<string>();
  const params = { path: { code } };
  const query = api.useQuery('get', '/admin/v1/logins/{code}', { params }, ONCE);
  const decide = async (writer: Writer, _: object, declines: boolean): Promise<string> => {
    if (declines) await writer.DELETE('/admin/v1/logins/{code}', { params });
    else await writer.POST('/admin/v1/logins/{code}/approve', { params });
    return declines ? 'Declined.' : 'Approved. You can go back to your terminal.';
  };
  if (outcome) return <Text role="status">{outcome}</Text>;
  if (user === null) return <Problem>The admin key is no person. Sign out, and sign in as yourself.</Problem>;
  return (
    <Loaded query={query}>
      {(login) => (
        <Form submit="Approve" also="Decline" initial={{}} send={decide} onDone={setOutcome}>
          <Text size="sm">Approve only if you have just run “sluice login” yourself, and it shows this code.</Text>
          <Facts
            facts={{
              Code: (
                <Text span fz="xl" fw={700} ff="monospace">
                  {login.code}
                </Text>
              ),
              Computer: `${login.name}, at ${login.address}`,
              'It may': `Call models as ${user}, and read your work${login.manages ? `. It may also do all that your role can: ${words(role)}` : ''}`,
              Limit: login.limit_usd ? `${usd(login.limit_usd)} a day` : 'None of its own. Your other limits apply',
            }}
          />
        </Form>
      )}
    </Loaded>
  );
}

export function Login(): ReactNode {
  const {
    filters: { code },
    step,
  } = useAddress();
  return (
    <Page title="Approve a login">
      <Panel>
        {code ? (
          <Approval key={code} code={code} />
        ) : (
          <Form
            submit="Continue"
            initial={{ code: '' }}
            isUnsaved={() => false}
            send={(_, values) => Promise.resolve(values)}
            onDone={step}
          >
            <TextField name="code" label="The code in your terminal" required />
          </Form>
        )}
      </Panel>
    </Page>
  );
}
