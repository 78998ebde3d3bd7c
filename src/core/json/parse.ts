import { COLON } from './characters.js';
import { endOfString, endOfValue, keyOf } from './members.js';
import { minifyJson } from './minify.js';
import { RawJson } from './raw-json.js';

/** As JSON.parse with helpful errors. The value of a member named in `rawKeys`, at any depth, is a minified RawJson. */
export function parseJson(text: string, rawKeys?: ReadonlySet<string>): unknown {
  const json = minifyJson(text);
  if (!rawKeys?.size) return JSON.parse(json);

  const { outline, raws } = liftRawValues(json, rawKeys);
  if (raws.length === 0) return JSON.parse(json);
  return JSON.parse(outline, function (this: unknown, key: string, value: unknown): unknown {
    return typeof value === 'number' && rawKeys.has(key) && !Array.isArray(this) ? raws[value] : value;
  });
}

/** Replaces the value of every member named in `rawKeys` by its index in `raws`. */
function liftRawValues(json: string, rawKeys: ReadonlySet<string>): { outline: string; raws: RawJson[] } {
  const raws: RawJson[] = [];
  let outline = '';
  let copied = 0;
  let quote = json.indexOf('"');
  while (quote !== -1) {
    let end = endOfString(json, quote);
    if (json.charCodeAt(end) === COLON && rawKeys.has(keyOf(json.slice(quote, end)))) {
      const start = end + 1;
      end = endOfValue(json, start);
      outline += `${json.slice(copied, start)}${raws.length}`;
      raws.push(new RawJson(json.slice(start, end)));
      copied = end;
    }
    quote = json.indexOf('"', end);
  }
  return { outline: outline + json.slice(copied), raws };
}
