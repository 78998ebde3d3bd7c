/**
 * SQL that reads several sources as one. Each gets the condition and the `end` (its order and limit) for itself, so that
 * each is read by its own index. It is one statement, so a row that moves between them is seen exactly once.
 */
export function fromEach(sources: string[], columns: string, where: string, end = ''): string {
  const reads = sources.map((source) => `(SELECT ${columns} FROM ${source} WHERE ${where} ${end})`);
  return `SELECT * FROM (${reads.join(' UNION ALL ')}) found ${end}`;
}
