import { Injectable } from '@nestjs/common';
import type { FieldError } from '../../core/problems/problem.js';
import { NO_TENANT } from '../../infrastructure/database/borrower.js';
import { Database } from '../../infrastructure/database/database.service.js';
import { PubSub } from '../../infrastructure/database/pub-sub.service.js';
import { DataSchema } from './data-schema.js';
import { EventType } from './event-type.entity.js';
import { exampleInSchemas } from './versioned-schemas.js';

/** The catalog at one moment. */
export class CatalogSnapshot {
  /** Those that are not archived. */
  readonly types: string[];
  private readonly entries: Map<string, EventType>;
  private readonly compiled = new Map<string, DataSchema>();

  /** Schemas are compiled when first needed, and those that have not changed are taken over from `earlier`. */
  constructor(entries: EventType[], earlier?: CatalogSnapshot) {
    this.entries = new Map(entries.map((entry) => [entry.type, entry]));
    this.types = entries.filter(({ archived }) => !archived).map(({ type }) => type);
    for (const [type, schema] of earlier?.compiled ?? []) {
      if (this.entries.get(type)?.schema === schema.text) this.compiled.set(type, schema);
    }
  }

  has(type: string): boolean {
    return this.entries.has(type);
  }

  retirementOf(type: string): 'archived' | 'deprecated' | undefined {
    const entry = this.entries.get(type);
    if (entry?.archived) return 'archived';
    return entry?.deprecated ? 'deprecated' : undefined;
  }

  versionOf(type: string): string | undefined {
    return this.entries.get(type)?.version ?? undefined;
  }

  /** Minified JSON. */
  exampleOf(type: string): string | undefined {
    const entry = this.entries.get(type);
    return entry && (entry.example ?? exampleInSchemas(entry));
  }

  enforces(type: string): boolean {
    return this.entries.get(type)?.enforce ?? false;
  }

  /** How the JSON text `data` breaks the type's schema, if that is enforced. Paths start with `data`. */
  faults(type: string, data: string): FieldError[] {
    const entry = this.entries.get(type);
    if (!entry?.enforce || entry.schema === null) return [];
    const schema = this.compiled.get(type) ?? new DataSchema(entry.schema);
    this.compiled.set(type, schema);
    return schema.faults(data, 'data');
  }
}

/** Keeps the catalog in memory, since every publish and every delivery reads it. */
@Injectable()
export class CatalogCache {
  /** What `current` would give, if that is known already. */
  known: CatalogSnapshot | undefined;
  // Only the read that is still this one may set `known`, so one that a signal overtakes cannot put back what is stale.
  private view: Promise<CatalogSnapshot> | undefined;
  private latest: CatalogSnapshot | undefined;

  constructor(
    private readonly database: Database,
    private readonly pubSub: PubSub,
  ) {
    const forget = (): void => (this.view = this.known = undefined);
    pubSub.on('catalog', forget);
    pubSub.onConnectionChange(forget);
  }

  current(): Promise<CatalogSnapshot> {
    if (this.view) return this.view;
    const view = this.read();
    // While notifications may be missed, only the callers who wait for this read share it.
    const mayKeep = this.pubSub.listening;
    const settle = (snapshot?: CatalogSnapshot): void => {
      if (this.view !== view) return;
      if (snapshot && mayKeep) this.known = snapshot;
      else this.view = undefined;
    };
    view.then(settle, () => settle());
    return (this.view = view);
  }

  private async read(): Promise<CatalogSnapshot> {
    const entries = await this.database.lookUp(NO_TENANT, ({ manager }) =>
      manager.find(EventType, { order: { type: 'ASC' } }),
    );
    return (this.latest = new CatalogSnapshot(entries, this.latest));
  }
}
