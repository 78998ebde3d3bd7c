import { Column, DeleteDateColumn, Entity, PrimaryColumn } from 'typeorm';

export interface RateLimit {
  requests: number;
  /** A duration. */
  per: string;
}

@Entity('tenants')
export class Tenant {
  @PrimaryColumn('text') id!: string;
  @Column('text', { nullable: true }) name!: string | null;
  @Column('text', { array: true }) notifyEmails!: string[];
  @Column('jsonb', { nullable: true }) publishRateLimit!: RateLimit | null;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
  /** Set until its data has been removed in the background. */
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
}
