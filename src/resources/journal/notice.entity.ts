import { Column, Entity, PrimaryColumn } from 'typeorm';

export const NOTICE_KINDS = ['failing', 'failed', 'recovered', 'expired'] as const;
export type NoticeKind = (typeof NOTICE_KINDS)[number];

export interface NoticeDetails {
  name: string | null;
  /** With its query values masked. */
  url: string;
  /** The subscription's `statusReason`. */
  reason: string | null;
  /** When the outage began, in ISO 8601. */
  since: string | null;
  lastError: string | null;
  /** For `failing`: from when a failed attempt stops the sending, and whether running out of retries does so sooner. */
  stopsAt?: string;
  failOnExhaustion?: boolean;
  /** How many deliveries expired, for that kind. */
  expired?: number;
}

@Entity('notices')
export class Notice {
  @PrimaryColumn('text') id!: string;
  @Column('text') tenantId!: string;
  @Column('text') subscriptionId!: string;
  @Column('text') kind!: NoticeKind;
  @Column('jsonb') details!: NoticeDetails;
  @Column('timestamptz') createdAt!: Date;
  @Column('text') emailStatus!: string;
  @Column('timestamptz', { nullable: true }) emailDueAt!: Date | null;
  @Column('integer') emailAttempts!: number;
  @Column('text', { nullable: true }) emailError!: string | null;
  @Column('text', { array: true }) recipients!: string[];
  /** Apart from `recipients`, because a tenant is not shown them. */
  @Column('text', { array: true }) adminRecipients!: string[];
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
}
