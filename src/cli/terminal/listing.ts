import { type Page, stringifyJson } from '../../../sdk/src/index.js';
import { option } from '../client-command.js';
import { wholeNumber } from '../flag-values.js';
import { type Columns, pluralize, printNote, printJsonText, printTable } from './output.js';

export interface ListFlags {
  limit: number;
  all?: boolean;
  order?: 'asc' | 'desc';
  json?: boolean;
}

interface List<Item> {
  read: (page: { limit: number; cursor: string | undefined; order: ListFlags['order'] }) => Promise<Page<Item>>;
  columns: Columns<Item>;
  /** What to say when there is nothing. */
  empty: string;
}

// About a screen.
const DEFAULT_LIMIT = 50;
// The API's largest page.
const PAGE_SIZE = 1000;

export const LIST_OPTIONS = [
  option('-n, --limit <count>', 'how many to show').argParser(wholeNumber).default(DEFAULT_LIMIT),
  option('--all', 'show all of them').conflicts('limit'),
  option('--order <order>', 'asc lists the oldest first (default: desc)').choices(['asc', 'desc']),
];

/** Prints a page at a time, as tables or as one JSON array, so that a list of any length fits in memory. */
export async function printList<Item>(flags: ListFlags, { read, columns, empty }: List<Item>): Promise<void> {
  const wanted = flags.all ? Infinity : flags.limit;
  let shown = 0;
  let cursor: string | undefined;
  do {
    const { data, nextCursor } = await read({ limit: Math.min(PAGE_SIZE, wanted - shown), cursor, order: flags.order });
    if (data.length > 0 && !flags.json) await printTable(data, columns);
    else if (data.length > 0) await printJsonText((shown === 0 ? '[' : ',') + data.map(stringifyJson).join(), '');
    shown += data.length;
    cursor = nextCursor ?? undefined;
  } while (cursor !== undefined && shown < wanted);

  if (flags.json) await printJsonText(shown === 0 ? '[]' : ']');
  else if (shown === 0) printNote(empty);
  if (cursor !== undefined)
    printNote(`There are more than ${pluralize(shown, 'result')}. Use --limit or --all to see them.`);
}
