import { stringifyJson } from '../../core/json/raw-json.js';

export type FieldChanges = Record<string, { from: unknown; to: unknown }>;

/** Stands for a value that the audit log must not show. A change to it is still listed. */
export class SecretValue {
  readonly #text: string;

  constructor(value: unknown) {
    this.#text = stringifyJson(value ?? null);
  }

  equals(other: unknown): boolean {
    return other instanceof SecretValue && other.#text === this.#text;
  }

  toJSON(): string {
    return '[hidden]';
  }
}

export function changesBetween(before: object = {}, after: object = {}): FieldChanges {
  const old = new Map<string, unknown>(Object.entries(before));
  const current = new Map<string, unknown>(Object.entries(after));
  const changes: FieldChanges = {};
  for (const field of new Set([...old.keys(), ...current.keys()])) {
    const from = old.get(field) ?? null;
    const to = current.get(field) ?? null;
    const same = from instanceof SecretValue ? from.equals(to) : stringifyJson(from) === stringifyJson(to);
    if (!same) changes[field] = { from, to };
  }
  return changes;
}
