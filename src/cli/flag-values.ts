// Parsers for the values of options. Commander puts the option's name before their messages.
import { InvalidArgumentError } from 'commander';
import { labelOf, type Labels } from '../core/filters/labels.js';
import { durationFault, parseDuration } from '../core/time/duration.js';
import { readTime } from '../core/time/read-time.js';

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('Give a whole number, from 1.');
  return Number(text);
}

export function duration(text: string): number {
  const milliseconds = parseDuration(text);
  if (milliseconds === undefined) throw new InvalidArgumentError(`It ${durationFault(text)}.`);
  if (milliseconds === 0) throw new InvalidArgumentError('It must be more than 0.');
  return milliseconds;
}

export const pastTime = (text: string): string => time(text, -1);
export const futureTime = (text: string): string => time(text, 1);

/** A time, or a duration from now, in ISO 8601. */
function time(text: string, direction: 1 | -1): string {
  const distance = parseDuration(text);
  const at = distance === undefined ? readTime(text) : Date.now() + direction * distance;
  if (typeof at !== 'number') throw new InvalidArgumentError(`It ${at.fault}. A duration such as 2h also works.`);
  if (Number.isNaN(new Date(at).getTime())) throw new InvalidArgumentError('It is too far from now.');
  return new Date(at).toISOString();
}

/** For an option that `--no-<name>` clears, which Commander gives as false. */
export const clearable = <Value>(flag: Value | false | undefined): Value | null | undefined =>
  flag === false ? null : flag;

/** For an option that may be repeated. */
export function collectValues(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function pairOf(text: string): [name: string, value: string] {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Give name=value.');
  return [name, value];
}

/** For a repeated `name=value`, where a name that is given again has a list of values. */
export function collectLabels(text: string, earlier: Labels = {}): Labels {
  const [name, value] = pairOf(text);
  const before = labelOf(earlier, name);
  return { ...earlier, [name]: before === undefined ? value : [before, value].flat() };
}

/** For a repeated `name=value`. */
export function collectPairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, value] = pairOf(text);
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`"${name}" is given twice. Keep one.`);
  return { ...earlier, [name]: value };
}

/** For `successCodes`, where only "2xx" and "200" may stand outside a list. The server checks the members. */
export function statusCodes(text: string): string | string[] {
  return text === '2xx' || text === '200' ? text : text.split(/[\s,]+/).filter(Boolean);
}
