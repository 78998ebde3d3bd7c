// Finds what would keep a filter from ever matching. The library reports such things only as it evaluates, and by
// then the error would be an event that is silently not delivered.
import { closestMatch } from '../json/suggest.js';
import { messageOf } from '../problems/message-of.js';
import { celEnvironment, patternSize } from './cel-functions.js';
import { type Call, childrenOf, type Expr } from './cel-tree.js';

// Far past what a person can read, and far short of what overflows the stack.
const MAX_DEPTH = 64;

// A fourth loop would run out of steps on lists of a dozen items.
const MAX_NESTED_LOOPS = 3;

// Bounds the time to compile a pattern, and then the work that it does for each character.
const MAX_PATTERN_LENGTH = 256;
const MAX_PATTERN_SIZE = 1000;

const VARIABLES = ['type', 'labels', 'data'];
const TYPE_NAMES = ['bool', 'bytes', 'double', 'int', 'list', 'map', 'null_type', 'string', 'uint'];

// The parser expands these. One that is still a call was written wrongly.
const MACROS = new Map([
  ['has', 'has(data.name)'],
  ['all', 'data.items.all(item, item.paid)'],
  ['exists', 'data.items.exists(item, item.paid)'],
  ['exists_one', 'data.items.exists_one(item, item.paid)'],
  ['filter', 'data.items.filter(item, item.paid)'],
  ['map', 'data.items.map(item, item.name)'],
]);

// What JavaScript calls them.
const SYNONYMS = new Map([
  ['includes', 'contains'],
  ['length', 'size'],
  ['some', 'exists'],
  ['every', 'all'],
  ['toLowerCase', 'lowerAscii'],
  ['toUpperCase', 'upperAscii'],
]);

const KINDS = new Map([
  ['string', 'a string'],
  ['int', 'a number'],
  ['int64', 'a number'],
  ['uint', 'a number'],
  ['uint64', 'a number'],
  ['double', 'a number'],
  ['bool', 'true or false'],
]);

export function expressionFault(expr: Expr): string | undefined {
  const fault = faultWithin(expr, [], 0);
  const kind = kindOf(expr, []);
  if (fault || kind === undefined || kind === KINDS.get('bool')) return fault;
  return `must be true or false, but gives ${kind}. Compare it with something, as in type == "email.sent"`;
}

/** `items` are the variables of the loops around the expression. */
function faultWithin(expr: Expr, items: string[], depth: number): string | undefined {
  if (depth > MAX_DEPTH) return `is nested deeper than the limit of ${MAX_DEPTH} levels`;
  if (items.length > MAX_NESTED_LOOPS) return `nests more than the limit of ${MAX_NESTED_LOOPS} loops`;
  const { case: kind, value } = expr.exprKind;
  if (kind === 'identExpr') return variableFault(value.name, items);
  if (kind === 'structExpr' && value.messageName) return `uses the unknown type "${value.messageName}"`;

  let fault = kind === 'callExpr' ? callFault(value, items) : undefined;
  for (const child of childrenOf(expr)) {
    const isLoopBody = kind === 'comprehensionExpr' && child === value.loopStep;
    fault ??= faultWithin(child, isLoopBody ? [...items, value.iterVar] : items, depth + 1);
  }
  return fault;
}

function variableFault(name: string, items: string[]): string | undefined {
  const known = [...VARIABLES, ...items];
  if (name === '@result' || known.includes(name) || TYPE_NAMES.includes(name)) return undefined;
  const meant = closestMatch(name, known);
  const cure = meant ? `Did you mean "${meant}"?` : 'A filter sees type, labels and data, and text goes in quotes';
  return `uses the unknown variable "${name}". ${cure}`;
}

function callFault({ function: name, target, args }: Call, items: string[]): string | undefined {
  if (name === '_==_' || name === '_!=_') {
    const [left, right] = args.map((arg) => kindOf(arg, items));
    return left && right && left !== right ? `compares ${left} with ${right}, which are never equal` : undefined;
  }
  if (isOperator(name)) return undefined;
  if (MACROS.has(name)) return `uses ${name} wrongly. Write it as in ${MACROS.get(name) ?? ''}`;

  const overloads = [...(celEnvironment.funcs.find(name) ?? [])];
  const [first] = overloads;
  if (!first) return unknownFunction(name);
  if (!overloads.some((func) => !func.target === !target && func.arguments.length === args.length)) {
    const usage = `${first.target ? `${first.target.name}.` : ''}${name}(${first.arguments.map((type) => type.name).join(', ')})`;
    return `calls ${name} wrongly. Write it as ${usage}`;
  }
  return name === 'matches' ? patternFault(args[0]) : undefined;
}

function isOperator(name: string): boolean {
  return !/^\w+$/.test(name);
}

function unknownFunction(name: string): string {
  const names = [...celEnvironment.funcs].map((func) => func.name).filter((known) => !isOperator(known));
  const meant = SYNONYMS.get(name) ?? closestMatch(name, [...names, ...MACROS.keys()]);
  return `calls the unknown function "${name}"${meant ? `. Did you mean "${meant}"?` : ''}`;
}

function patternFault(pattern: Expr | undefined): string | undefined {
  const constant = pattern?.exprKind.case === 'constExpr' ? pattern.exprKind.value.constantKind : undefined;
  if (constant?.case !== 'stringValue') return 'must give matches its pattern in quotes, as in type.matches("^email")';
  const source = constant.value;
  if (source.length > MAX_PATTERN_LENGTH) return `has a pattern over the limit of ${MAX_PATTERN_LENGTH} characters`;
  try {
    return patternSize(source) > MAX_PATTERN_SIZE
      ? 'has a pattern that is too costly. Use smaller counts in {}'
      : undefined;
  } catch (error) {
    return `has a pattern that is not valid RE2 (${messageOf(error)})`;
  }
}

/** What an expression gives, in words, where that does not depend on the event. */
function kindOf({ exprKind: { case: kind, value } }: Expr, items: string[]): string | undefined {
  const isVariable = (expr: Expr['exprKind'] | undefined, name: string): boolean =>
    expr?.case === 'identExpr' && expr.value.name === name && !items.includes(name);
  switch (kind) {
    case 'constExpr':
      return KINDS.get(value.constantKind.case?.replace('Value', '') ?? '');
    case 'listExpr':
      return 'a list';
    case 'structExpr':
      return 'a map';
    case 'identExpr':
      return isVariable({ case: kind, value }, 'type') ? KINDS.get('string') : undefined;
    case 'selectExpr':
      if (value.testOnly) return KINDS.get('bool');
      return isVariable(value.operand?.exprKind, 'labels') ? KINDS.get('string') : undefined;
    case 'callExpr': {
      const kinds = new Set(
        [...(celEnvironment.funcs.find(value.function) ?? [])].map(({ result }) => KINDS.get(result.name)),
      );
      return kinds.size === 1 ? [...kinds][0] : undefined;
    }
    default:
      return undefined;
  }
}
