let lastTime = NaN;
let lastText = '';

/** A time in ISO 8601. Under load many callers ask for the same millisecond, and formatting one is slow. */
export function isoText(time: number): string {
  if (time !== lastTime) {
    lastText = new Date(time).toISOString();
    lastTime = time;
  }
  return lastText;
}
