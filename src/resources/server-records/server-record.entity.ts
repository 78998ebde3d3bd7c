import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('server_records')
export class ServerRecord {
  @PrimaryColumn('text') name!: string;
  /** JSON. */
  @Column('text') value!: string;
}
