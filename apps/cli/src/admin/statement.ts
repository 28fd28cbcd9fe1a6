import { messageOf, type StatementView, UsageError } from '@sluice/contracts';
import { writeFile } from 'node:fs/promises';
import { AdminApi } from './admin-api.js';
import { at, type Columns, textTable } from './output.js';

const AMOUNTS: Columns<{ cost_usd: string; unconfirmed_usd: string }> = {
  COST: (row) => `$${row.cost_usd}`,
  UNCONFIRMED: (row) => `$${row.unconfirmed_usd}`,
};

function signed(usd: string): string {
  return usd.startsWith('-') ? `-$${usd.slice(1)}` : `$${usd}`;
}

function textOf({ month, time_zone: zone, has_ended: hasEnded, total, bill, ...by }: StatementView): string {
  const centre = { 'COST CENTRE': (row: { cost_centre: string | null }): string | null => row.cost_centre };
  const tables = [
    textTable(by.departments, { DEPARTMENT: (row) => row.department, ...centre, ...AMOUNTS }),
    textTable(by.cost_centres, { ...centre, ...AMOUNTS }),
    textTable(by.upstreams, { UPSTREAM: (row) => row.upstream, ...AMOUNTS }),
  ];
  return [
    `${month}${hasEnded ? '' : ' so far'}, in ${zone}: $${total.cost_usd}, of which $${total.unconfirmed_usd} is unconfirmed.`,
    ...(by.lines.length > 0 ? tables : []),
    bill
      ? `OpenRouter billed $${bill.billed_usd} on the days that were compared (${bill.days}), and the ledger has $${bill.ledger_usd}. The difference is ${signed(bill.difference_usd)}, of which ${signed(bill.unexplained_usd)} is unexplained.`
      : "No day of this month was compared with OpenRouter's bill.",
  ].join('\n\n');
}

export async function statement(
  month: string,
  { out, csv, json }: { out?: string; csv?: boolean; json?: boolean },
): Promise<number> {
  const api = new AdminApi();
  const path = at`/statements/${month}`;
  if (out !== undefined) {
    const format = /\.(csv|xlsx)$/i.exec(out)?.[1]?.toLowerCase();
    if (!format) throw new UsageError('--out must end in .csv or .xlsx.');
    await writeFile(out, await api.bytesOf(`${path}/export`, { format })).catch((error: unknown) => {
      throw new UsageError(`${out} cannot be written: ${messageOf(error)}.`);
    });
    console.error(`Wrote ${out}.`);
  }
  if (csv) await api.download(`${path}/export`);
  else {
    const view = await api.get<StatementView>(path);
    console.log(json ? JSON.stringify(view, null, 2) : textOf(view));
  }
  return 0;
}
