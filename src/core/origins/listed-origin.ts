/** An entry such as `https://*.example.com` stands for every name below example.com, on that scheme and port. */
export function isListedOrigin(origin: string, listed: readonly string[]): boolean {
  return listed.some((entry) => {
    const [start = '', end] = entry.split('*');
    if (end === undefined) return origin === entry;
    return (
      origin.startsWith(start) && origin.endsWith(end) && /^[\w.-]+$/.test(origin.slice(start.length, -end.length))
    );
  });
}
