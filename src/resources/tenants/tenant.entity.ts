import { Column, DeleteDateColumn, Entity, PrimaryColumn } from 'typeorm';

export interface RateLimit {
  requests: number;
  /** A duration. */
  per: string;
}

@Entity('tenants')
export class Tenant {
  @PrimaryColumn('text') id!: string;
  @Column('text', { nullable: true }) alias!: string | null;
  @Column('text', { nullable: true }) name!: string | null;
  /** JSON, kept as it was given. */
  @Column('text', { nullable: true }) metadata!: string | null;
  @Column('integer', { nullable: true }) throttleRate!: number | null;
  @Column('text', { array: true }) notifyEmails!: string[];
  @Column('jsonb', { nullable: true }) publishRateLimit!: RateLimit | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
  /** Set until its data has been removed in the background. */
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
}
