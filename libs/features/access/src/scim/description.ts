// What a SCIM client can ask about the server itself.
import { GROUP_SCHEMA, listResponse, MAX_PAGE, USER_SCHEMA } from './messages.js';

const CORE = 'urn:ietf:params:scim:schemas:core:2.0';

function attribute(name: string, more: object = {}): object {
  const usual = { type: 'string', multiValued: false, required: false, caseExact: false };
  return { name, ...usual, mutability: 'readWrite', returned: 'default', uniqueness: 'none', ...more };
}

const listOf = (...subAttributes: object[]): object => ({ type: 'complex', multiValued: true, subAttributes });

const KINDS = [
  {
    name: 'User',
    schema: USER_SCHEMA,
    attributes: [
      attribute('userName', { required: true, uniqueness: 'server' }),
      attribute('displayName'),
      attribute('active', { type: 'boolean' }),
      attribute('emails', listOf(attribute('value'), attribute('type'), attribute('primary', { type: 'boolean' }))),
    ],
  },
  {
    name: 'Group',
    schema: GROUP_SCHEMA,
    attributes: [attribute('displayName', { required: true }), attribute('members', listOf(attribute('value')))],
  },
];

export const SCIM_DESCRIPTION = {
  config: {
    schemas: [`${CORE}:ServiceProviderConfig`],
    patch: { supported: true },
    filter: { supported: true, maxResults: MAX_PAGE },
    bulk: { supported: false, maxOperations: 0, maxPayloadSize: 0 },
    changePassword: { supported: false },
    sort: { supported: false },
    etag: { supported: false },
    authenticationSchemes: [{ type: 'oauthbearertoken', name: 'Bearer token', description: "An admin's managing key" }],
  },
  resourceTypes: listResponse(
    KINDS.map(({ name, schema }) => ({
      schemas: [`${CORE}:ResourceType`],
      id: name,
      name,
      endpoint: `/${name}s`,
      schema,
    })),
  ),
  schemas: listResponse(
    KINDS.map(({ name, schema, attributes }) => ({ schemas: [`${CORE}:Schema`], id: schema, name, attributes })),
  ),
};
