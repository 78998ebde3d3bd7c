import { z } from 'zod';

const tableSchema = z.object({
  name: z.string(),
  columns: z.array(z.string()),
  /** The bound is SQL, such as `FOR VALUES FROM ('a') TO ('b')`. */
  partition: z.object({ of: z.string(), bound: z.string().regex(/^FOR VALUES [^;]+$|^DEFAULT$/) }).nullable(),
});

/** What a backup says of itself. It holds no schema: the migrations that it names make that. */
export const manifestSchema = z.object({
  takenAt: z.string(),
  migrations: z.array(z.string()),
  /** A known text, sealed like the secrets, in hex. It lets a restore refuse a wrong key before it begins. */
  keyCheck: z.string().nullable(),
  /** In the order in which their rows follow. */
  tables: z.array(tableSchema),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type BackedUpTable = z.infer<typeof tableSchema>;
export type Manifest = z.infer<typeof manifestSchema>;
