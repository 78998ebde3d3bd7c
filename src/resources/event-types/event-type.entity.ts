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
  /** A JSON object of schemas by version. They are never compiled. */
  @Column('text', { nullable: true }) schemas!: string | null;
  @Column('text', { name: 'group_name', nullable: true }) group!: string | null;
  @Column('boolean') deprecated!: boolean;
  @Column('boolean') archived!: boolean;
  @Column('text', { array: true }) featureFlags!: string[];
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') updatedAt!: Date;
}
