import { type Document, parseAllDocuments, visit } from 'yaml';
import { RawJson, stringifyJson } from '../../../sdk/src/index.js';
import { messageOf } from '../../core/problems/message-of.js';
import { Problem } from '../../core/problems/problem.js';

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The documents of a YAML text, less the empty ones. A number that JSON can spell is a `RawJson`, so none is rounded. */
export function yamlValues(text: string): unknown[] {
  // The library reads no line that ends in CR alone.
  const documents = parseAllDocuments(text.replace(/\r\n?/g, '\n'), { merge: true, logLevel: 'error' });
  try {
    return documents.map(valueOf).filter((value) => value !== null);
  } catch (error) {
    const [reason = ''] = messageOf(error).split('\n');
    throw new Problem(400, 'invalid_yaml', `The YAML cannot be read: ${reason.replace(/[:.]$/, '')}.`);
  }
}

function valueOf(document: Document): unknown {
  const [error] = document.errors;
  if (error) throw error;
  visit(document, {
    Scalar(key, node) {
      const isNumber = key !== 'key' && typeof node.value === 'number';
      if (isNumber && JSON_NUMBER.test(node.source ?? '')) node.value = new RawJson(node.source ?? '');
    },
  });
  const value: unknown = document.toJS();
  // Refuses what JSON cannot hold, such as `.inf` or an anchor inside itself.
  stringifyJson(value);
  return value;
}
