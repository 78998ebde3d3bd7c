import { printJson, printLine, printTable } from '../terminal/output.js';

const KINDS = { eventTypes: 'Event types', applications: 'Applications', endpoints: 'Endpoints' };
const OUTCOMES = ['created', 'updated', 'unchanged', 'different', 'failed'] as const;

export type Kind = keyof typeof KINDS;
export type Outcome = (typeof OUTCOMES)[number];

/** One thing of Svix's. An endpoint has the id of its `application`. */
export interface Item {
  kind: Kind;
  id: string;
  application?: string;
}

/** Something that the import left to a person. */
export interface Finding {
  code: string;
  problem: string;
  remedy: string;
}

/** What became of an item. `fields` are those that were updated, or that differ. */
export interface Result {
  outcome: Outcome;
  fields?: string[];
  findings?: Finding[];
}

const NOUNS: Record<Kind, string> = { eventTypes: 'Event type', applications: 'Application', endpoints: 'Endpoint' };

const nameOf = ({ kind, id, application }: Item): string =>
  `${NOUNS[kind]} ${id}${application === undefined ? '' : ` of ${application}`}`;

/** Gathers the results of an import, and prints them at its end. */
export class Report {
  readonly counts = { eventTypes: noCounts(), applications: noCounts(), endpoints: noCounts() };
  /** What holds for the import as a whole, by code. */
  readonly notes = new Map<string, Finding>();
  private readonly updates: (Item & { fields: string[] })[] = [];
  private readonly findings: (Item & Finding)[] = [];

  add(item: Item, { outcome, fields = [], findings = [] }: Result): void {
    this.counts[item.kind][outcome]++;
    if (outcome === 'updated') this.updates.push({ ...item, fields });
    this.findings.push(...findings.map((finding) => ({ ...item, ...finding })));
  }

  note(finding: Finding): void {
    this.notes.set(finding.code, finding);
  }

  /** Of all kinds, with these outcomes or with any. */
  total(outcomes: readonly Outcome[] = OUTCOMES): number {
    const counts = Object.values(this.counts).flatMap((each) => outcomes.map((outcome) => each[outcome]));
    return counts.reduce((sum, count) => sum + count, 0);
  }

  async print({ json, dryRun = false }: { json?: boolean; dryRun?: boolean }): Promise<void> {
    const { counts, updates, findings } = this;
    const notes = [...this.notes.values()];
    if (json) return printJson({ dryRun, counts, updates, findings, notes });

    if (dryRun) await printLine('This is a dry run, which changed nothing. An import would end like this:');
    await printTable(Object.keys(KINDS) as Kind[], {
      KIND: (kind) => KINDS[kind],
      ...Object.fromEntries(OUTCOMES.map((outcome) => [outcome.toUpperCase(), (kind: Kind) => counts[kind][outcome]])),
    });
    await printSection(
      'Updated:',
      updates.map((update) => `${nameOf(update)}: ${update.fields.join(', ')}`),
    );
    await printSection(
      'To do:',
      findings.flatMap((finding) => [`${nameOf(finding)}: ${finding.problem}`, `  ${finding.remedy}`]),
    );
    await printSection(
      "What Svix's API does not give:",
      notes.flatMap(({ problem, remedy }) => [problem, `  ${remedy}`]),
    );
  }
}

function noCounts(): Record<Outcome, number> {
  return { created: 0, updated: 0, unchanged: 0, different: 0, failed: 0 };
}

async function printSection(heading: string, lines: string[]): Promise<void> {
  if (lines.length === 0) return;
  for (const line of ['', heading, ...lines.map((each) => `  ${each}`)]) await printLine(line);
}
