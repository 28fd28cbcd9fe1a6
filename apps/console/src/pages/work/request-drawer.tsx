import { Divider, Stack } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import { api, byId, type Schemas } from '../../api';
import { dateTime } from '../../format';
import { AddressedDrawer } from '../../parts/drawer';
import { Facts, Hint, Loaded, Problem } from '../../parts/layout';
import { Job } from './job-drawer';

/** A search can read many jobs, so it is not repeated while it is open. Each job that it finds keeps itself current. */
const ON_OPENING = { refetchInterval: false, refetchOnWindowFocus: false, gcTime: 0 } as const;

function Refusal({ refusal }: { refusal: Schemas['Refusal'] }): ReactNode {
  const { status, code, method, path, user, department } = refusal;
  return (
    <Stack>
      <Problem>{`Refused with the status ${status} and the code ${code}.`}</Problem>
      <Facts
        facts={{
          Id: refusal.id,
          Time: dateTime(refusal.created_at),
          Request: `${method} ${path ?? 'to an endpoint that does not exist'}`,
          User: user ? `${user}, in ${department ?? ''}` : 'Unknown, since it had no key that works',
          Key: refusal.key_name,
          'Asked for': refusal.model,
          'Field at fault': refusal.param,
          "Caller's id": refusal.client_request_id,
          'Trace id': refusal.trace_id,
        }}
      />
      <Hint>The request and the message that its caller got are not kept.</Hint>
    </Stack>
  );
}

function Found({ id }: { id: string }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/requests/{id}', byId(id), ON_OPENING);
  return (
    <Loaded query={query}>
      {({ data, has_more: hasMore }) => (
        <Stack>
          {data.length > 1 && (
            <Hint>
              {hasMore ? `These are the latest ${data.length} with this id.` : `${data.length} requests have this id.`}
            </Hint>
          )}
          {data.map((found, index) => (
            <Fragment key={found.object + found.id}>
              {index > 0 && <Divider />}
              {found.object === 'job' ? <Job id={found.id} /> : <Refusal refusal={found} />}
            </Fragment>
          ))}
        </Stack>
      )}
    </Loaded>
  );
}

export function RequestDrawer(): ReactNode {
  return (
    <AddressedDrawer name="request" title="Request">
      {(id) => <Found id={id} />}
    </AddressedDrawer>
  );
}
