import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Actor } from '../../infrastructure/http/access.js';

@Entity('audit_entries')
export class AuditEntry {
  @PrimaryColumn('text') id!: string;
  /** Null for what belongs to no tenant: formats, the catalog, and keys that span tenants. */
  @Column('text', { nullable: true }) tenantId!: string | null;
  @Column('jsonb') actor!: Actor;
  @Column('text') action!: string;
  @Column('text') resourceType!: string;
  @Column('text') resourceId!: string;
  /** JSON: `{field: {from, to}}`. */
  @Column('text') changes!: string;
  @Column('timestamptz') createdAt!: Date;
}
