import { Injectable } from '@nestjs/common';
import { People } from '@sluice/access';
import type { Withdrawal } from '@sluice/contracts';
import { ApiKeys, Directory } from '@sluice/identity';
import { EndUserErasures, UserErasures } from '@sluice/retention';

/** Repeats what a restore has undone. It only ever takes away, so a forged or stale record lets nobody in. */
@Injectable()
export class Withdrawals {
  constructor(
    private readonly keys: ApiKeys,
    private readonly directory: Directory,
    private readonly people: People,
    private readonly users: UserErasures,
    private readonly endUsers: EndUserErasures,
  ) {}

  /** Returns how many were not in force. */
  async repeat(withdrawals: Withdrawal[]): Promise<number> {
    let count = 0;
    for (const withdrawal of withdrawals) count += Number(await this.repeatOne(withdrawal));
    return count;
  }

  private async repeatOne(one: Withdrawal): Promise<boolean> {
    const at = new Date(one.at);
    if (one.kind === 'end_user_erased') return this.endUsers.repeat(one);
    if ('key_id' in one) {
      // A rotation may have been for a leak, and the new secret is lost. So that key is revoked too.
      const isBack = await this.keys.hasSecretFrom(one.key_id, at);
      if (isBack) await this.keys.revoke(one.key_id);
      return isBack;
    }
    const user = await this.directory.findUser(one.user);
    if (!user || one.kind === 'user_enabled') return false;
    if (one.kind === 'user_erased') return this.users.repeat(user.id, one.departments, at);
    const field = one.kind === 'user_archived' ? 'archived' : 'disabled';
    if (user[field]) return false;
    if (one.by) await this.people.lapse([user.id], one.by);
    else await this.people.put(user.id, { department: user.department, [field]: true }, 'admin');
    return true;
  }
}
