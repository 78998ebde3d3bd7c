import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Format } from '../../core/formats/format.js';

@Entity('formats')
export class CustomFormat {
  @PrimaryColumn('text') name!: string;
  /** With the schema's defaults filled in, so that a later change of default alters nothing that is sent. */
  @Column('json') definition!: Format;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
}
