import { Column, DeleteDateColumn, Entity, PrimaryColumn } from 'typeorm';
import { TRIP_REASONS } from '../../core/breaker/policy.js';
import type { LabelFilter } from '../../core/filters/labels.js';
import type { BatchOptions } from '../../core/formats/delivery-options.js';
import type { Format } from '../../core/formats/format.js';
import type { RateLimit } from '../tenants/tenant.entity.js';

export const SUBSCRIPTION_STATUSES = ['active', 'paused', 'failing', 'failed', 'archived'] as const;
export type SubscriptionStatus = (typeof SUBSCRIPTION_STATUSES)[number];

export const STATUS_REASONS = [...TRIP_REASONS, 'recovered', 'manual'] as const;
export type StatusReason = (typeof STATUS_REASONS)[number];

export const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

/** What was asked for, less what is secret. A member of the format's `defaults` that is absent here is the format's. */
export interface SubscriptionSettings extends Omit<Format['defaults'], 'batch' | 'maxPayloadBytes'> {
  url: string;
  name: string | null;
  description: string | null;
  /** JSON, kept as it was given. */
  metadata: string | null;
  eventTypes: string[] | null;
  labels: LabelFilter | null;
  filter: string | null;
  transform: string | null;
  /** True unless it says otherwise. */
  transformEnabled?: boolean;
  format: string;
  body: 'envelope' | 'data';
  method: (typeof METHODS)[number];
  batch?: BatchOptions | null;
  maxPayloadBytes?: number | null;
  rateLimit: RateLimit | null;
  maxConcurrency: number;
  ordered: boolean;
  /** Null for the tenant's. */
  notifyEmails: string[] | null;
}

@Entity('subscriptions')
export class Subscription {
  @PrimaryColumn('text') id!: string;
  @Column('text') tenantId!: string;
  @Column('text', { nullable: true }) alias!: string | null;
  @Column('text', { nullable: true }) externalId!: string | null;
  @Column('text') status!: SubscriptionStatus;
  @Column('text', { nullable: true }) statusReason!: StatusReason | null;
  /** The last error, in plain words, while it is failing or failed. */
  @Column('text', { nullable: true }) statusDetail!: string | null;
  @Column('timestamptz') statusChangedAt!: Date;
  /** The first failure of the present outage. Reactivating revives what has failed since. */
  @Column('timestamptz', { nullable: true }) outageStartedAt!: Date | null;
  /** Moving this makes the lane forget what it has learnt of the endpoint: its failures, and any hold. */
  @Column('timestamptz') restartedAt!: Date;
  @Column('jsonb') settings!: SubscriptionSettings;
  /** Custom headers, `auth` and `tls`. */
  @Column('bytea') sealedCredentials!: Buffer;
  /** The URL, if it holds a credential. `settings` then has it masked. */
  @Column('bytea', { nullable: true }) sealedUrl!: Buffer | null;
  /** False while the URL may hold a credential in the clear, as earlier releases stored it. */
  @Column('boolean', { default: false }) urlChecked!: boolean;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
  /** Set until its data has been removed in the background. */
  @DeleteDateColumn({ type: 'timestamptz' }) deletedAt!: Date | null;
}
