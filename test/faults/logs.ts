// A process repeats a warning at most this often.
const REPEAT_INTERVAL = 30_000;

/** What is wrong with a process's output over a span of time: errors, lines that are not JSON, and floods. */
export function logBreaches(output: string, spanMs: number) {
  // The first and the last line may be cut off.
  const lines = output.split('\n').slice(1, -1);
  const breaches: string[] = [];
  const stray = lines.find((line) => !/^\{"level":"(debug|info|warn)"/.test(line));
  if (stray !== undefined) breaches.push(`A process printed: ${stray}`);

  const warnings = new Map<string, number>();
  for (const line of lines.filter((line) => line.startsWith('{"level":"warn"'))) {
    const warning = `${/"msg":"(.*)"/.exec(line)?.[1]} (process ${/"pid":(\d+)/.exec(line)?.[1]})`;
    warnings.set(warning, (warnings.get(warning) ?? 0) + 1);
  }
  for (const [warning, count] of warnings) {
    if (count > 1 + spanMs / REPEAT_INTERVAL) breaches.push(`Logged ${count} times: ${warning}`);
  }
  return breaches;
}
