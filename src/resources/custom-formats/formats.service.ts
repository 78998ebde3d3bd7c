import { Injectable } from '@nestjs/common';
import { BUILT_IN_FORMATS, isReservedFormat } from '../../core/formats/built-in.js';
import type { Format } from '../../core/formats/format.js';
import { invalidField, notFound, Problem } from '../../core/problems/problem.js';
import { Clock } from '../../infrastructure/database/clock.service.js';
import { Database, type EntityTransaction } from '../../infrastructure/database/database.service.js';
import type { Sql } from '../../infrastructure/database/sql.js';
import type { Principal } from '../../infrastructure/http/access.js';
import { NOT_A_CURSOR, type Page, scanOf, toPage } from '../../infrastructure/http/page.js';
import { JournalService } from '../journal/journal.service.js';
import { SubscriptionPolicyService } from '../subscription-policy/subscription-policy.service.js';
import { formatHint } from '../subscriptions/format-lookup.js';
import { CustomFormat } from './custom-format.entity.js';
import { FormatUsageService } from './format-usage.service.js';
import type { FormatQuery, FormatView } from './formats.schemas.js';
import { VisibleFormatsService } from './visible-formats.service.js';

const NAME = /^[a-z0-9][a-z0-9._-]{0,63}$/;
const CANNOT_BE_REPLACED = 'replaced. Save your version under another name';

const BUILT_IN_VIEWS = [...BUILT_IN_FORMATS].map(([name, format]): FormatView => ({
  name,
  builtIn: true,
  ...format,
  createdAt: null,
  updatedAt: null,
}));

/** The built-in formats, and those that the operator defines. */
@Injectable()
export class FormatsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly journal: JournalService,
    private readonly users: FormatUsageService,
    private readonly policy: SubscriptionPolicyService,
    private readonly visible: VisibleFormatsService,
  ) {}

  /** The built-in ones, then the operator's by name. */
  async list(query: FormatQuery, caller: Principal): Promise<Page<FormatView>> {
    const policy = await this.policy.forCaller(caller);
    const custom = await this.database.manager.find(CustomFormat, { order: { name: 'ASC' } });
    const builtIn = BUILT_IN_VIEWS.filter((view) => !custom.some(({ name }) => name === view.name));
    const all = [...builtIn, ...custom.map(present)].filter(({ name }) => policy.offers(name));
    const { from, direction } = scanOf({ order: 'asc', ...query });
    if (direction === 'DESC') all.reverse();
    const start = all.findIndex(({ name }) => name === from) + 1;
    if (from !== undefined && start === 0) throw invalidField('cursor', NOT_A_CURSOR);
    return toPage(
      all.slice(start),
      query,
      ({ name }) => name,
      (view) => view,
    );
  }

  async read(name: string, caller: Principal): Promise<FormatView> {
    if (!(await this.visible.mayRead(caller, name))) throw notFound('format', name, 'GET /v1/formats lists them.');
    const row = await this.database.manager.findOneBy(CustomFormat, { name });
    const view = row ? present(row) : BUILT_IN_VIEWS.find((builtIn) => builtIn.name === name);
    if (!view) throw await missing(this.database, name);
    return view;
  }

  async save(name: string, definition: Format, { actor }: Principal): Promise<FormatView> {
    if (isReservedFormat(name)) refuseBuiltIn(name, CANNOT_BE_REPLACED);
    if (!NAME.test(name)) {
      throw invalidField(
        'name',
        'must be at most 64 lower-case letters, digits, ".", "-" or "_", and start with a letter or digit',
      );
    }
    return this.database.transaction(async (transaction) => {
      const old = await lock(transaction, name);
      if (old) await this.users.refuseBreakingChange(transaction, name, definition);
      else if (await this.users.isUsed(transaction, name)) refuseBuiltIn(name, CANNOT_BE_REPLACED);
      const updatedAt = this.clock.date();
      const createdAt = old?.createdAt ?? updatedAt;
      await transaction.run(
        `INSERT INTO hooklane.formats (name, definition, created_at, updated_at) VALUES ($1, $2, $3, $4)
         ON CONFLICT (name) DO UPDATE SET definition = $2, updated_at = $4`,
        [name, JSON.stringify(definition), createdAt, updatedAt],
      );
      const action = old ? 'format.updated' : 'format.created';
      await this.journal.audit(transaction, {
        tenantId: null,
        actor,
        action,
        resourceId: name,
        before: old?.definition,
        after: definition,
      });
      await transaction.broadcast('formats', name);
      return present({ name, definition, createdAt, updatedAt });
    });
  }

  async delete(name: string, { actor }: Principal): Promise<void> {
    const isInPolicy = await this.policy.namesFormat(name);
    await this.database.transaction(async (transaction) => {
      const old = await lock(transaction, name);
      if (!old) {
        refuseBuiltIn(name, 'deleted');
        throw await missing(transaction, name);
      }
      if (isInPolicy) {
        throw new Problem(409, 'format_in_use', 'The subscription policy names this format. Take it out there first.');
      }
      await this.users.refuseDeletion(transaction, name);
      await transaction.manager.delete(CustomFormat, { name });
      await this.journal.audit(transaction, {
        tenantId: null,
        actor,
        action: 'format.deleted',
        resourceId: name,
        before: old.definition,
      });
      await transaction.broadcast('formats', name);
    });
  }
}

async function lock(transaction: EntityTransaction, name: string): Promise<CustomFormat | null> {
  // A row that does not exist yet cannot be locked, so two first saves take turns here.
  await transaction.run("SELECT pg_advisory_xact_lock(hashtext('hooklane.formats'), hashtext($1))", [name]);
  return transaction.manager.findOne(CustomFormat, { where: { name }, lock: { mode: 'pessimistic_write' } });
}

function present({ name, definition, createdAt, updatedAt }: Pick<CustomFormat, keyof CustomFormat>): FormatView {
  return {
    name,
    builtIn: false,
    ...definition,
    createdAt: createdAt.toISOString(),
    updatedAt: updatedAt.toISOString(),
  };
}

function refuseBuiltIn(name: string, ending: string): void {
  if (BUILT_IN_FORMATS.has(name)) {
    throw new Problem(409, 'format_built_in', `The format "${name}" is built in, and cannot be ${ending}.`);
  }
}

async function missing(sql: Sql, name: string): Promise<Problem> {
  return notFound('format', name, await formatHint(sql, name));
}
