import { runOf } from '../../support/runs.js';

const APPROVAL = { properties: { approved: { type: 'boolean' }, comment: { type: 'string' } }, required: ['approved'] };

export function reviewCases(stack, me: string) {
  const asking = (label: string, schema?: object) => async () => {
    const wait = { message: 'Well?', schema, reviewers: [me] };
    const { id } = await runOf(await stack.caller(), { steps: { ask: { for_each: '[1, 2]', max_items: 2, wait } } });
    return {
      query: `?run=${id}`,
      fill: (user) => user.type(label, 'Yes'),
      beaten: () => stack.admin.post(`/runs/${id}/steps/ask/input`, { value: { approved: false }, index: 0 }),
    };
  };
  return {
    '/reviews Send': asking('Answer'),
    '/reviews Approve': asking('Comment', APPROVAL),
    '/reviews Refuse': asking('Comment', APPROVAL),
  };
}
