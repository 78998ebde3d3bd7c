import { parse } from '@bufbuild/cel';
import { type Call, childrenOf, type Expr } from './cel-tree.js';

/** The variable in which every label is a list, even one that was given as a string. */
export const LABEL_LISTS = '@labels';

const TEXT_TESTS = ['startsWith', 'endsWith', 'contains', 'matches'];

/**
 * Rewrites, in place, each test of a label so that it holds if it does for any of the label's values, as a subscription's
 * `labels` match. `!=` stays the opposite of `==`.
 */
export function testEachValue(expr: Expr): void {
  const { case: kind, value } = expr.exprKind;
  if (kind === 'comprehensionExpr' && value.iterVar === 'labels') return;
  for (const child of childrenOf(expr)) testEachValue(child);
  if (kind === 'callExpr') rewriteTest(expr, value);
}

function rewriteTest(expr: Expr, call: Call): void {
  const [left, right] = call.args;
  // `"a" in labels.name` must hold for a lone value too.
  const container = call.function === '@in' && labelsOperandOf(right);
  if (container) container.exprKind = variable(LABEL_LISTS);

  for (const [index, label] of testedBy(call, left, right).entries()) {
    const labels = labelsOperandOf(label);
    if (!label || !labels) continue;
    labels.exprKind = variable(LABEL_LISTS);
    const item = `@value${index}`;
    const loop = parse(`range.${call.function === '_!=_' ? 'all' : 'exists'}(item, test)`).expr.exprKind;
    if (loop.case !== 'comprehensionExpr' || loop.value.loopStep?.exprKind.case !== 'callExpr') continue;
    loop.value.iterVar = item;
    loop.value.iterRange = { ...label };
    loop.value.loopStep.exprKind.value.args[1] = { ...expr };
    label.exprKind = variable(item);
    expr.exprKind = loop;
  }
}

function testedBy({ function: name, target }: Call, left?: Expr, right?: Expr): (Expr | undefined)[] {
  if (name === '_==_' || name === '_!=_') return [left, right];
  if (name === '@in') return [left];
  return TEXT_TESTS.includes(name) ? [target] : [];
}

/** The `labels` in `labels.name` or `labels["name"]`, if the expression is one of those. */
function labelsOperandOf(expr: Expr | undefined): Expr | undefined {
  const read = expr?.exprKind;
  const isField = read?.case === 'selectExpr' && !read.value.testOnly;
  const isIndex = read?.case === 'callExpr' && read.value.function === '_[_]';
  const operand = isField ? read.value.operand : isIndex ? read.value.args[0] : undefined;
  return operand?.exprKind.case === 'identExpr' && operand.exprKind.value.name === 'labels' ? operand : undefined;
}

function variable(name: string): Expr['exprKind'] {
  return { case: 'identExpr', value: { $typeName: 'cel.expr.Expr.Ident', name } };
}
