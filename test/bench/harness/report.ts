import { markdownTable } from './markdown.js';
import { median, type Result, type Results } from './results.js';
import type { ContenderName, Measurement } from './run.js';
import type { Plan, Scenario, Target } from './scenario.js';
import { PARTS } from './usage.js';

const CONTENDERS: Record<ContenderName, string> = {
  hooklane: 'Hooklane',
  against: 'Other commit',
  usual: 'Usual design',
  ceiling: 'Ceiling',
};

export const number = (value: number) =>
  value.toLocaleString('en-US', Math.abs(value) < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

function spread(values: number[]) {
  const range = values.length > 1 ? ` (${number(Math.min(...values))} to ${number(Math.max(...values))})` : '';
  return number(median(values)) + range;
}

function figuresOf(runs: Measurement[]) {
  const names = new Set(runs.flatMap(({ figures }) => Object.keys(figures)));
  return [...names].map((name) => `${spread(runs.map(({ figures }) => figures[name] ?? 0))} ${name}`).join('; ');
}

function usageOf(runs: Measurement[], part: (typeof PARTS)[number]) {
  if (!runs[0]?.usage[part]) return '';
  const middle = (value: (run: Measurement) => number) => number(median(runs.map(value)));
  return [
    `${middle(({ usage, seconds }) => (100 * usage[part]!.cpuSeconds) / seconds)}%`,
    ...(runs[0].deliveries > 0
      ? [`${middle(({ usage, deliveries }) => (1e6 * usage[part]!.cpuSeconds) / deliveries)} µs`]
      : []),
    `${middle(({ usage }) => usage[part]!.peakMb)} MB`,
  ].join(', ');
}

const isMeasured = (result: Result): result is Result & Measurement => result.error === undefined;

export function lineFor(result: Result) {
  const name = `${result.scenario}, ${result.contender}, round ${result.round}`;
  if (!isMeasured(result)) return `${name}: FAILED. ${result.error}`;
  const usage = PARTS.filter((part) => result.usage[part]).map((part) => `${part} ${usageOf([result], part)}`);
  return `${name}: ${figuresOf([result])}\n    ${number(result.seconds)} s, ${number(result.stolenPercent)}% stolen; ${usage.join('; ')}`;
}

function verdictOn({ value, atLeast, atMost }: Target) {
  const limit = atLeast ?? atMost!;
  const bound = `${atLeast === undefined ? 'at most' : 'at least'} ${number(limit)}`;
  if (Number.isNaN(value)) return [bound, '', 'not measured'];
  const isMet = atLeast === undefined ? value <= limit : value >= limit;
  const margin = limit === 0 ? '' : ` by ${number(100 * Math.abs(value / limit - 1))}%`;
  return [bound, number(value), isMet ? 'met' : `**missed${margin}**`];
}

/** Each figure that both commits have, or nothing without `--against`. */
function comparison(scenarios: Scenario[], results: Results) {
  const rows = scenarios.flatMap(({ name: scenario }) =>
    Object.keys(results.of(scenario, 'against').find(isMeasured)?.figures ?? {}).flatMap((name) => {
      const medians = [results.figure(scenario, name), results.figure(scenario, name, 'against')];
      if (medians.some(Number.isNaN)) return [];
      const ratios = results.ratios(scenario, name);
      return [[`\`${scenario}\``, name, ...medians.map(number), ratios.length > 0 ? spread(ratios) : '']];
    }),
  );
  const head = ['Scenario', 'Figure', CONTENDERS.hooklane, CONTENDERS.against, 'Ratio within a round (range)'];
  return rows.length > 0 ? [markdownTable(head, rows)] : [];
}

/** Figures, targets and costs, as Markdown. */
export function report(scenarios: Scenario[], results: Results, planFor: (scenario: Scenario) => Plan) {
  const [figures, targets, costs]: string[][][] = [[], [], []];
  for (const scenario of scenarios) {
    for (const [contender, label] of Object.entries(CONTENDERS)) {
      const rounds = results.of(scenario.name, contender as ContenderName);
      if (rounds.length === 0) continue;
      const runs = rounds.filter(isMeasured);
      const failures = runs.length < rounds.length ? `**${rounds.length - runs.length} failed** ` : '';
      const title = `\`${scenario.name}\`: ${scenario.title(planFor(scenario))}`;
      const stolen = spread(runs.map(({ stolenPercent }) => stolenPercent));
      figures.push([title, label, String(rounds.length), failures + figuresOf(runs), stolen]);
      costs.push([`\`${scenario.name}\``, label, ...PARTS.map((part) => usageOf(runs, part))]);
    }
    for (const target of scenario.targets(results))
      targets.push([`\`${scenario.name}\``, target.name, ...verdictOn(target)]);
  }
  return [
    markdownTable(['Scenario', 'Sender', 'Rounds', 'Median (range)', '% of CPU stolen by the host'], figures),
    ...comparison(scenarios, results),
    markdownTable(['Scenario', 'Measure', 'Target', 'Result', 'Verdict'], targets),
    'Medians of CPU as a share of one core, CPU time for each delivery, and peak memory:\n',
    markdownTable(['Scenario', 'Sender', 'Server', 'PostgreSQL', 'Redis', 'Generator', 'Receiver'], costs),
  ].join('\n');
}
