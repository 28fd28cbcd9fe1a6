import { Injectable } from '@nestjs/common';
import {
  type AllowanceView,
  ApiError,
  type BudgetAddress,
  type BudgetRequestInput,
  type BudgetRequestQuery,
  type BudgetRequestView,
  conflict,
  couldBeId,
  type ErasureScope,
  fault,
  forbidden,
  formatUsd,
  type List,
  notFound,
  now,
  nowMs,
  parseBudgetId,
  parseUsd,
  type Reach,
  toList,
} from '@sluice/contracts';
import { Database, newId, type Rows } from '@sluice/database';
import { MailOutbox } from '@sluice/notify/mail';
import { Outbox } from '@sluice/notify/webhooks';
import { budgetNamer } from '../budget-names.js';
import { Budgets } from '../budgets.js';
import { grantersOf, managersMayRaise } from '../overseers.js';
import { Increases } from '../increases/increases.js';

const MAX_REQUESTS_A_DAY = 10;

/** Whoever asks or decides. */
export interface Participant {
  name: string;
  user: string | null;
  reach: Reach;
}

function addressOf({ budgetId: id }: Rows.BudgetRequest): BudgetAddress {
  return parseBudgetId(id) as BudgetAddress;
}

/** The row is already known to be within the reach. */
function mayDecide(row: Rows.BudgetRequest, { user, reach }: Participant): boolean {
  if (reach.of === 'everyone') return true;
  return reach.of === 'departments' && managersMayRaise(addressOf(row).scope) && user !== row.userSlug;
}

/** People's requests for more of a budget. */
@Injectable()
export class BudgetRequests {
  constructor(
    private readonly database: Database,
    private readonly budgets: Budgets,
    private readonly increases: Increases,
    private readonly outbox: Outbox,
    private readonly mail: MailOutbox,
  ) {}

  async create(
    { budget: id, amount_usd: amountNanos, note }: BudgetRequestInput,
    asker: Participant,
    allowance: AllowanceView,
  ): Promise<BudgetRequestView> {
    const { budgetRequest, user: users } = this.database.prisma;
    // A request would keep a tag's value, which can name an end user, beyond that user's erasure.
    const budget = allowance.data.find((one) => one.id === id && one.scope !== 'tag');
    if (!budget || asker.user === null) throw notFound('budget', id, 'budget');
    const { slug: user, departmentSlug: department } = await users.findUniqueOrThrow({ where: { slug: asker.user } });
    const recent = { userSlug: user, createdAt: { gt: new Date(nowMs() - 86_400_000) } };
    if ((await budgetRequest.count({ where: recent })) >= MAX_REQUESTS_A_DAY)
      throw new ApiError(fault(429, 'too_many_requests', `You may make ${MAX_REQUESTS_A_DAY} requests in a day.`));
    const [row] = await budgetRequest.createManyAndReturn({
      data: {
        id: newId('req_'),
        userSlug: user,
        department,
        budgetId: id,
        amountNanos,
        note,
        shortfallNanos: parseUsd(budget.shortfall_usd),
      },
      skipDuplicates: true,
    });
    if (!row)
      throw conflict('request_open', 'You have already asked for more of this budget, and that request is still open.');

    const subject = `${user} asks for $${formatUsd(amountNanos)} more`;
    const summary = `${subject}. ${budget.name} has $${budget.remaining_usd} of $${budget.limit_usd} left.`;
    await this.database.transaction(async (transaction) => {
      const to = await grantersOf(transaction, budget, { user, department });
      const text = `${summary}${note === undefined ? '' : `\n\nTheir note: ${note}`}${this.mail.linkTo('budgets')}`;
      this.mail.add(transaction, { to, subject, text });
      this.outbox.add(transaction, [{ type: 'budget.requested', data: { id: row.id }, users: to, summary }]);
    });
    return (await this.viewer([row], asker))(row);
  }

  /** Newest first. */
  async list({ after, limit, status }: BudgetRequestQuery, participant: Participant): Promise<List<BudgetRequestView>> {
    const rows = await this.database.prisma.budgetRequest.findMany({
      where: { id: { lt: after }, status, ...within(participant.reach) },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(await this.viewer(rows, participant)), limit);
  }

  /** To be called within a change, so that a request is granted once. */
  async decide(id: string, status: 'approved' | 'declined', decider: Participant): Promise<BudgetRequestView> {
    const { budgetRequest } = this.database.prisma;
    const found = couldBeId(id) && (await budgetRequest.findFirst({ where: { id, ...within(decider.reach) } }));
    if (!found) throw notFound('budget request', id);
    if (!mayDecide(found, decider)) throw forbidden('Only finance or an admin can decide this request.');
    const [row] = await budgetRequest.updateManyAndReturn({
      where: { id, status: 'open' },
      data: { status, decidedBy: decider.name, decidedAt: now() },
    });
    if (!row) {
      const { status: earlier, decidedBy } = await budgetRequest.findUniqueOrThrow({ where: { id } });
      throw conflict('request_decided', `The request has already been ${earlier}, by ${decidedBy ?? 'someone'}.`);
    }
    if (status === 'approved') await this.increases.grant(addressOf(row), row.amountNanos);

    const view = (await this.viewer([row], decider))(row);
    const subject = `Your request for $${view.amount_usd} was ${status}`;
    const text = `${view.budget_name}: ${decider.name} has ${status} your request for $${view.amount_usd} more.`;
    await this.database.transaction((transaction) =>
      this.mail.add(transaction, { to: [row.userSlug], subject, text: text + this.mail.linkTo('') }),
    );
    return view;
  }

  async eraseNotesOf({ user, departments }: ErasureScope): Promise<void> {
    const where = { userSlug: user, department: departments && { in: departments }, note: { not: null } };
    await this.database.prisma.budgetRequest.updateMany({ where, data: { note: null } });
  }

  private async viewer(
    rows: Rows.BudgetRequest[],
    participant: Participant,
  ): Promise<(row: Rows.BudgetRequest) => BudgetRequestView> {
    const nameOf = await budgetNamer(this.database, rows.map(addressOf));
    const open = await this.budgets.viewsOf(rows.filter(({ status }) => status === 'open').map(addressOf));
    const nowOf = ({ status, budgetId: id }: Rows.BudgetRequest): BudgetRequestView['budget_now'] => {
      const budget = status === 'open' && open.find((one) => one.id === id);
      return budget
        ? { limit_usd: budget.limit_usd, remaining_usd: budget.remaining_usd, resets_at: budget.resets_at }
        : null;
    };
    return (row) => ({
      id: row.id,
      object: 'budget_request',
      user: row.userSlug,
      department: row.department,
      budget: row.budgetId,
      budget_name: nameOf(addressOf(row)),
      amount_usd: formatUsd(row.amountNanos),
      shortfall_usd: row.shortfallNanos === null ? null : formatUsd(row.shortfallNanos),
      budget_now: nowOf(row),
      note: row.note,
      status: row.status as BudgetRequestView['status'],
      may_decide: row.status === 'open' && mayDecide(row, participant),
      decided_by: row.decidedBy,
      decided_at: row.decidedAt?.toISOString() ?? null,
      created_at: row.createdAt.toISOString(),
    });
  }
}

function within({ user, departments }: Reach): Rows.Prisma.BudgetRequestWhereInput {
  return user === undefined ? { department: { in: departments } } : { userSlug: user };
}
