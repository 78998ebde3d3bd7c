import type { EntityManager, EntityTarget, FindManyOptions, FindOneOptions, FindOptionsWhere } from 'typeorm';
import type { Sql } from './sql.js';

interface TenantOwned {
  tenantId: string | null;
}

type Scoped<Options, Entity> = Omit<Options, 'where'> & { where?: FindOptionsWhere<Entity> };

/**
 * A publish cannot wait for the database to say which tenant a name means, so its scope is a guess: the tenant that last
 * had this alias, or else the one with this id. Intake checks the guess as it commits.
 */
export interface TenantGuess {
  alias: string | undefined;
  /** Undefined if the name now means no tenant that the caller may act for. */
  resolveAgain(): Promise<TenantScope | undefined>;
}

/**
 * The one way for a request to reach a tenant's rows. The access guard makes it, once it has checked that the caller
 * may act for the tenant, and every finder here adds the tenant itself. Rows that hang off a subscription are reached
 * through a subscription found this way.
 */
export class TenantScope {
  constructor(
    readonly id: string,
    readonly guess?: TenantGuess,
  ) {}

  /** The tenant that the request's name means at this moment, if there is one. */
  async resolveAgain(): Promise<TenantScope | undefined> {
    return this.guess ? this.guess.resolveAgain() : this;
  }

  find<Entity extends TenantOwned>(
    manager: EntityManager,
    entity: EntityTarget<Entity>,
    options: Scoped<FindManyOptions<Entity>, Entity> = {},
  ): Promise<Entity[]> {
    return manager.find(entity, { ...options, where: this.narrow(options.where) });
  }

  findOne<Entity extends TenantOwned>(
    manager: EntityManager,
    entity: EntityTarget<Entity>,
    options: Scoped<FindOneOptions<Entity>, Entity>,
  ): Promise<Entity | null> {
    return manager.findOne(entity, { ...options, where: this.narrow(options.where) });
  }

  count<Entity extends TenantOwned>(
    manager: EntityManager,
    entity: EntityTarget<Entity>,
    where?: FindOptionsWhere<Entity>,
  ): Promise<number> {
    return manager.countBy(entity, this.narrow(where));
  }

  /** Handwritten SQL, in which `$1` is the tenant and `values` start at `$2`. */
  run<Row = unknown>(sql: Sql, text: string, values: unknown[] = []): Promise<Row[]> {
    if (!/tenant_id = \$1\b/.test(text)) throw new Error('A tenant\'s query must say "tenant_id = $1".');
    return sql.run<Row>(text, [this.id, ...values]);
  }

  private narrow<Entity extends TenantOwned>(where: FindOptionsWhere<Entity> | undefined): FindOptionsWhere<Entity> {
    return { ...where, tenantId: this.id } as FindOptionsWhere<Entity>;
  }
}
