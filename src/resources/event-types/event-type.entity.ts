import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('event_types')
export class EventType {
  @PrimaryColumn('text') type!: string;
  @Column('text') description!: string;
  @Column('text', { nullable: true }) version!: string | null;
  /** Minified JSON, like `example`, and otherwise as it was given. */
  @Column('text', { nullable: true }) schema!: string | null;
  @Column('text', { nullable: true }) example!: string | null;
  @Column('boolean') enforce!: boolean;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
}
