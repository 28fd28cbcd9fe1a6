import { Injectable } from '@nestjs/common';
import type { Caller } from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import { Catalogue } from '../catalogue/catalogue.js';
import { Routes } from '../routes/routes.js';

@Injectable()
export class AllowLists {
  constructor(
    private readonly policies: Policies,
    private readonly catalogue: Catalogue,
    private readonly routes: Routes,
  ) {}

  /** A caller's lists, with each alias as its model's id. An entry that names a route stays that route's name. */
  of(caller: Caller): string[][] {
    const idOf = (entry: string): string =>
      this.routes.find(entry) ? entry : (this.catalogue.current.find(entry)?.id ?? entry);
    return this.policies.allowListsOf(caller).map((list) => list.map(idOf));
  }
}
