import { childrenOf, type Expr } from './cel-tree.js';

/**
 * Rewrites each loop (`exists`, `all`, `map` and the like) in place so that it pays for its range, and on every turn
 * for each node of its body. The turn is paid in the condition, the one place where an error ends a loop.
 * Returns the number of nodes in the expression.
 */
export function meterLoops(expr: Expr): number {
  const sizes = new Map(childrenOf(expr).map((child) => [child, meterLoops(child)]));
  const { case: kind, value } = expr.exprKind;
  if (kind === 'comprehensionExpr' && value.iterRange && value.loopCondition && value.loopStep) {
    value.iterRange = call('@range', value.iterRange);
    value.loopCondition = call('@turn', value.loopCondition, integer(sizes.get(value.loopStep) ?? 1));
  } else if (kind === 'callExpr' && value.function === '_+_' && addsToLoopResult(value.args)) {
    value.function = '@append';
  }
  return [...sizes.values()].reduce((sum, size) => sum + size, 1);
}

function addsToLoopResult([left, right]: Expr[]): boolean {
  const isResult = left?.exprKind.case === 'identExpr' && left.exprKind.value.name === '@result';
  return isResult && right?.exprKind.case === 'listExpr';
}

function call(name: string, ...args: Expr[]): Expr {
  return node({ case: 'callExpr', value: { $typeName: 'cel.expr.Expr.Call', function: name, args } });
}

function integer(value: number): Expr {
  const constantKind = { case: 'int64Value', value: BigInt(value) } as const;
  return node({ case: 'constExpr', value: { $typeName: 'cel.expr.Constant', constantKind } });
}

function node(exprKind: Expr['exprKind']): Expr {
  return { $typeName: 'cel.expr.Expr', id: 0n, exprKind };
}
