import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { LabelFilter } from '../../core/filters/labels.js';

@Entity('erasures')
export class Erasure {
  @PrimaryColumn('text') id!: string;
  @Column('text') tenantId!: string;
  @Column('json', { nullable: true }) labels!: LabelFilter | null;
  @Column('timestamptz', { nullable: true }) since!: Date | null;
  @Column('timestamptz') until!: Date;
  /** Every event up to this id has been dealt with. */
  @Column('text') cursor!: string;
  /** The tenant's events in the range, once they have been counted. */
  @Column('integer', { nullable: true }) total!: number | null;
  @Column('integer') scanned!: number;
  @Column('integer') erased!: number;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz', { nullable: true }) finishedAt!: Date | null;
}
