import type { Result } from './trial.js';

const seconds = (ms: number | undefined) => (ms === undefined ? '' : `${(ms / 1000).toFixed(1)} s`);

type Columns = Record<string, (result: Result) => string | number>;

const NAMES: Columns = { Fault: ({ fault }) => fault, Queue: ({ backend }) => backend };
const ACCOUNT: Columns = {
  ...NAMES,
  'Events/s': ({ eventsPerSecond }) => Math.round(eventsPerSecond),
  Accepted: ({ accepted }) => accepted,
  Delivered: ({ delivered }) => delivered,
  Lost: ({ lost }) => lost,
  Duplicates: ({ duplicates }) => duplicates,
  Bound: ({ bound }) => bound,
  Takeover: ({ takeoverMs }) => seconds(takeoverMs),
  Recovery: ({ recoveryMs }) => seconds(recoveryMs),
};
const RESUMED: Columns = {
  ...NAMES,
  Publishing: ({ resumed }) => seconds(resumed?.publishing),
  Delivery: ({ resumed }) => seconds(resumed?.delivery),
  Management: ({ resumed }) => seconds(resumed?.management),
  'Background jobs': ({ resumed }) => seconds(resumed?.jobs),
};

/** In Markdown: the account of every trial, and how soon work resumed after each failover. */
export function tablesOf(results: Result[]) {
  const failovers = results.filter(({ resumed }) => resumed);
  return [tableOf(ACCOUNT, results), ...(failovers.length > 0 ? [tableOf(RESUMED, failovers)] : [])].join('\n\n');
}

function tableOf(readers: Columns, results: Result[]) {
  const columns = Object.entries(readers).map(([heading, read]) => {
    const cells = results.map((result) => String(read(result)));
    const width = Math.max(heading.length, ...cells.map(({ length }) => length));
    const isText = heading in NAMES;
    const rule = (isText ? '' : ':').padStart(width, '-');
    return [heading, rule, ...cells].map((cell) => (isText ? cell.padEnd(width) : cell.padStart(width)));
  });
  return columns[0].map((_, row) => `| ${columns.map((cells) => cells[row]).join(' | ')} |`).join('\n');
}
