import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { LabelFilter } from '../../core/filters/labels.js';

export const REPLAY_CHOICES = ['failed', 'unsuccessful', 'missing', 'all'] as const;
export type ReplayChoice = (typeof REPLAY_CHOICES)[number];

export const REPLAY_STATUSES = ['running', 'completed', 'cancelled'] as const;

@Entity('replays')
export class Replay {
  @PrimaryColumn('text') id!: string;
  @Column('text') tenantId!: string;
  @Column('text') subscriptionId!: string;
  @Column('text') only!: ReplayChoice;
  @Column('text', { array: true, nullable: true }) eventTypes!: string[] | null;
  @Column('json', { nullable: true }) labels!: LabelFilter | null;
  @Column('timestamptz') since!: Date;
  @Column('timestamptz') until!: Date;
  @Column('text') status!: (typeof REPLAY_STATUSES)[number];
  /** Every event up to this id has been dealt with. */
  @Column('text') cursor!: string;
  /** The tenant's events in the range, once they have been counted. */
  @Column('integer', { nullable: true }) total!: number | null;
  @Column('integer') scanned!: number;
  @Column('integer') queued!: number;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) finishedAt!: Date | null;
}
