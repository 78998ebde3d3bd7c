import type { Result } from './trial.js';

const seconds = (ms: number | undefined) => (ms === undefined ? '' : `${(ms / 1000).toFixed(1)} s`);

const COLUMNS: Record<string, (result: Result) => string | number> = {
  Fault: ({ fault }) => fault,
  Queue: ({ backend }) => backend,
  Accepted: ({ accepted }) => accepted,
  Delivered: ({ delivered }) => delivered,
  Lost: ({ lost }) => lost,
  Duplicates: ({ duplicates }) => duplicates,
  Bound: ({ bound }) => bound,
  Takeover: ({ takeoverMs }) => seconds(takeoverMs),
  Recovery: ({ recoveryMs }) => seconds(recoveryMs),
};
const TEXT_COLUMNS = 2;

/** In Markdown. */
export function tableOf(results: Result[]) {
  const columns = Object.entries(COLUMNS).map(([heading, read], index) => {
    const cells = results.map((result) => String(read(result)));
    const width = Math.max(heading.length, ...cells.map(({ length }) => length));
    const isText = index < TEXT_COLUMNS;
    const rule = (isText ? '' : ':').padStart(width, '-');
    return [heading, rule, ...cells].map((cell) => (isText ? cell.padEnd(width) : cell.padStart(width)));
  });
  return columns[0].map((_, row) => `| ${columns.map((cells) => cells[row]).join(' | ')} |`).join('\n');
}
