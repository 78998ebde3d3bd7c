import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Role } from '../../infrastructure/http/access.js';

export type KeyKind = 'key' | 'portal-link';

/** An API key, or the token of a portal link. */
@Entity('api_keys')
export class ApiKey {
  @PrimaryColumn('text') id!: string;
  @Column('text') kind!: KeyKind;
  @Column('text') name!: string;
  @Column('text') role!: Role;
  @Column('text', { nullable: true }) tenantId!: string | null;
  /** SHA-256 of the token, which is itself never stored. */
  @Column('text') hash!: string;
  @Column('timestamptz', { nullable: true }) expiresAt!: Date | null;
  /** Where a portal link leads back to. */
  @Column('text', { nullable: true }) returnUrl?: string | null;
  @Column('text', { array: true, nullable: true }) featureFlags?: string[] | null;
  @Column('timestamptz') createdAt!: Date;
}
