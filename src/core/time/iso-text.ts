const AFTER_SECOND = '000Z'.length;

let lastSecond = NaN;
let upToSecond = '';

/** A time in ISO 8601. Under load many callers ask for the same second, and formatting one is slow. */
export function isoText(time: number): string {
  const ms = Math.trunc(time);
  const second = Math.floor(ms / 1000);
  if (second !== lastSecond) {
    upToSecond = new Date(ms).toISOString().slice(0, -AFTER_SECOND);
    lastSecond = second;
  }
  return upToSecond + `${ms - second * 1000}Z`.padStart(AFTER_SECOND, '0');
}
