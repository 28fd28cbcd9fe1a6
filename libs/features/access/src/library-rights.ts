import { Injectable } from '@nestjs/common';
import {
  ApiError,
  asArray,
  badRequest,
  conflict,
  forbidden,
  isObject,
  isText,
  quote,
  type Reach,
} from '@sluice/contracts';
import { Directory } from '@sluice/identity';

interface Owned {
  id: string;
  department: string | null;
}

const MAKES_TAGS = ['metadata', 'user', 'session_id'];
const MARKS_A_REQUEST = ['model', 'template', 'messages', 'input', 'query'];

/** An address that is wholly the caller's own is harmless. */
function buildsAddress(value: unknown): boolean {
  return isText(value) && value.includes('{{') && !/^(data:|\{\{ ?(input\.)?(?!item\b)\w+ ?\}\}$)/.test(value);
}

/** The field by which a request within this would copy its callers' text to where a manager can read it. */
function leakIn(value: unknown): string | undefined {
  if (!isObject(value)) return asArray(value).map(leakIn).find(Boolean);
  const isRequest = MARKS_A_REQUEST.some((name) => name in value);
  const own = isRequest ? MAKES_TAGS.find((name) => JSON.stringify(value[name] ?? '').includes('{{')) : undefined;
  const address = Object.keys(value).find((name) => /(url|file_data)$/.test(name) && buildsAddress(value[name]));
  return own ?? address ?? leakIn(Object.values(value));
}

/** Who may change a template or a workflow: an admin any, and a manager those of their own departments. */
@Injectable()
export class LibraryRights {
  constructor(private readonly directory: Directory) {}

  assertMayChange({ id, department }: Owned, { departments }: Reach): void {
    if (!departments || (department !== null && departments.includes(department))) return;
    if (department === null) throw forbidden(`${quote(id)} is everyone's, so only an admin can change it.`);
    throw conflict('name_taken', `Another department uses the name ${quote(id)}. Choose another.`);
  }

  /** Returns the department that it is to have, or undefined to leave that as it is. */
  async assertMaySave(
    existing: Promise<Owned>,
    { department, content }: { department: string | null | undefined; content: unknown },
    reach: Reach,
  ): Promise<string | null | undefined> {
    const before = await existing.catch((error: unknown) => {
      if (!(error instanceof ApiError)) throw error;
    });
    if (department) await this.directory.assertExists('department', department, reach);
    if (!reach.departments) return department;
    if (before) this.assertMayChange(before, reach);
    if (department === null) throw forbidden('Only an admin can share it with everyone.');
    const leak = leakIn(content);
    if (leak)
      throw forbidden(
        `Only an admin can put a variable in ${leak}, since its text would show in reports or reach another server.`,
      );
    const [only, other] = reach.departments;
    const owner = department ?? before?.department ?? (other === undefined ? only : undefined);
    if (owner === undefined)
      throw badRequest('invalid_request', 'department: Say which of yours it is for.', 'department');
    return owner;
  }
}
