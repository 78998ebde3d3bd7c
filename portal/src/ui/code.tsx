import { Text } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { jsonFault, layOut } from '../text/json.js';
import { formatCount } from '../text/quantities.js';
import { CopyIconButton } from './copy.js';

// An event may have 4 MiB. Laying out more than this makes the page stutter.
const LONGEST = 100_000;

interface CodeProps {
  text: string;
  /** Its name, for screen readers. */
  what: string;
  /** Source code, whose lines are not wrapped. */
  source?: boolean;
  /** Its own spacing matters, so it is not indented even if it is JSON. */
  verbatim?: boolean;
}

/** Text, always as text. JSON is indented and coloured without being parsed, and copied as it came. */
export function Code({ text, what, source, verbatim }: CodeProps): ReactNode {
  const shown = useMemo(() => {
    if (text.length > LONGEST) return text.slice(0, LONGEST);
    return !verbatim && jsonFault(text) === null ? layOut(text).map(coloured) : text;
  }, [text, verbatim]);
  return (
    <div className="code" data-source={source}>
      <pre className="mono" tabIndex={0} role="group" aria-label={what}>
        {shown}
      </pre>
      <CopyIconButton text={text} what={what} />
      {text.length > LONGEST && (
        <Text size="xs" c="dimmed" px="sm" py={6}>
          The first {formatCount(LONGEST)} of {formatCount(text.length)} characters. Copy it to get them all.
        </Text>
      )}
    </div>
  );
}

function coloured(piece: string, index: number, pieces: string[]): ReactNode {
  if (/^[\s{}[\],:]/.test(piece)) return piece;
  const kind = pieces[index + 1] === ':' ? 'key' : piece.startsWith('"') ? 'string' : 'literal';
  return (
    <span key={index} className={`json-${kind}`}>
      {piece}
    </span>
  );
}
