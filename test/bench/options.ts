import path from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import type { ContenderName } from './harness/run.js';

const CONTENDERS: ContenderName[] = ['hooklane', 'against', 'usual', 'ceiling'];

interface Options {
  rounds: number;
  seconds?: number;
  scale: number;
  only: ContenderName[];
  against?: string;
  firstRow?: number;
  rate?: number;
  profile?: string;
  json?: string;
}

function positive(text: string) {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

function whole(text: string) {
  if (!Number.isInteger(positive(text))) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

function contenders(text: string) {
  const names = text.split(',') as ContenderName[];
  if (!names.every((name) => CONTENDERS.includes(name)))
    throw new InvalidArgumentError(`Choose from ${CONTENDERS.join(', ')}.`);
  return names;
}

// npm runs a script in the package's root, and says where it was called.
const file = (text: string) => path.resolve(process.env.INIT_CWD ?? '', text);

/** `sets` are names that stand for several scenarios. */
export function readOptions(scenarios: string[], sets: Record<string, string[]>) {
  const command = new Command('npm run bench --')
    .description(
      'Measures the built server, beside two references. It needs Linux, and redis-server for the usual design.',
    )
    .addArgument(
      new Argument('[scenario...]', 'by default all but history, which takes no options').choices([
        ...scenarios,
        ...Object.keys(sets),
        'history',
      ]),
    )
    .option('--rounds <count>', 'of each scenario but disk and steady, which have one', whole, 3)
    .option('--seconds <seconds>', "of each run, in place of the scenario's own", positive)
    .option(
      '--scale <factor>',
      'multiplies the events of disk, the backlogs, the hanging endpoints and the 10,000 subscriptions',
      positive,
      1,
    )
    .option('--against <commit>', 'also run this commit, or a built checkout in this directory, in the same rounds')
    .option('--only <senders>', 'comma-separated', contenders, CONTENDERS)
    .option('--first-row <rate>', 'the rate of single, for other scenarios to be compared with', positive)
    .option(
      '--rate <rate>',
      'publishes a second in latency and neighbours (else a quarter of the first row) and steady (else flat out)',
      positive,
    )
    .option('--profile <dir>', "write the server's CPU profile, log and slowest statements for each run", file)
    .option('--json <file>', 'write every run, as soon as it ends', file)
    .parse();
  const options = command.opts<Options>();
  const others = options.only.filter((name) => name !== 'against');
  if (others.length === 0 && !options.against) command.error('error: --only against needs --against <commit>.');
  return {
    ...options,
    only: options.against ? CONTENDERS.filter((name) => name === 'against' || others.includes(name)) : others,
    names: command.args.length > 0 ? command.args.flatMap((name) => sets[name] ?? name) : scenarios,
  };
}
