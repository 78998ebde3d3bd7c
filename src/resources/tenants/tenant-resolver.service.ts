import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { mostEntries } from '../../core/flow/most-entries.js';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import type { Sql, Statement } from '../../infrastructure/database/sql.js';
import { TenantScope } from '../../infrastructure/database/tenant-scope.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { AccessCache } from '../auth/access-cache.js';

// Some tens of megabytes at most. An alias that falls out costs its next publish two indexed reads.
const MOST_ALIASES_CACHED = 100_000;

const TENANT_ID: Statement = { name: 'tenant-id', text: 'SELECT hooklane.tenant_id($1) AS id' };

type Caller = Pick<Principal, 'tenants'>;

/** The id of the tenant that has this id or alias. */
export async function tenantIdOf(sql: Sql, name: string): Promise<string | undefined> {
  const [row] = await sql.run<{ id: string | null }>(TENANT_ID, [name]);
  return row?.id ?? undefined;
}

/** Credentials are bound to ids, so an alias that moves takes no rights along. */
export const mayActFor = ({ tenants }: Caller, id: string): boolean => tenants?.includes(id) ?? true;

/** Turns a tenant's id or alias into a scope. A tenant that is not the caller's is the same as none. */
@Injectable()
export class TenantResolver {
  private readonly ids: AccessCache<TenantScope>;
  // Nothing empties this: it only feeds guesses, and the first publish that finds one wrong corrects it.
  private readonly aliases = new LRUCache<string, string>(mostEntries(MOST_ALIASES_CACHED));

  constructor(
    private readonly database: Database,
    pubSub: PubSub,
  ) {
    this.ids = new AccessCache(
      pubSub,
      async (name) => {
        const id = await this.idOf(name);
        return id === undefined ? undefined : new TenantScope(id);
      },
      // An alias is read each time, so that a change holds in every process as soon as it has returned.
      (name, { id }) => name === id,
    );
  }

  idOf(name: string): Promise<string | undefined> {
    return this.database.lookUp(NO_TENANT, ({ sql }) => tenantIdOf(sql, name));
  }

  async resolve(name: string, caller: Caller): Promise<TenantScope | undefined> {
    // With the same read for every name that is not the caller's own id, so that its time tells nothing either.
    const known = mayActFor(caller, name) ? this.ids.known(name) : undefined;
    const tenant = known ?? (await this.ids.load(name));
    return tenant && mayActFor(caller, tenant.id) ? tenant : undefined;
  }

  /** For a publish. It waits only if the caller is bound to tenants, and the name is not known as one of theirs. */
  guess(name: string, caller: Caller): TenantScope | Promise<TenantScope | undefined> {
    const id = this.aliases.get(name) ?? name;
    return mayActFor(caller, id) ? this.guessed(id, name, caller) : this.guessAfresh(name, caller);
  }

  private async guessAfresh(name: string, caller: Caller): Promise<TenantScope | undefined> {
    const id = await this.idOf(name);
    this.aliases.set(name, id === name ? undefined : id);
    return id !== undefined && mayActFor(caller, id) ? this.guessed(id, name, caller) : undefined;
  }

  private guessed(id: string, name: string, caller: Caller): TenantScope {
    const alias = name === id ? undefined : name;
    return new TenantScope(id, { alias, resolveAgain: () => this.guessAfresh(name, caller) });
  }
}
