// Unrolls the loops over rows before they are compiled to WebAssembly. V8 in Node 20 checks the stack and computes every
// address anew on each turn of a loop, which in a short loop takes more instructions than the work itself.
import ts from "typescript-5";

const TURNS = 4;
/** A longer body gains little, and would only make the binary larger. */
const LONGEST_BODY = 420;
const { SyntaxKind } = ts;

function nodesIn(root) {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}

const isCounter = (node) => ts.isIdentifier(node) && node.text === "i";

function assignedName(node) {
  if (ts.isVariableDeclaration(node)) return node.name.getText();
  if (ts.isBinaryExpression(node) && ts.isAssignmentOperator(node.operatorToken.kind)) return node.left.getText();
  const steps = node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken;
  return steps ? node.operand.getText() : undefined;
}

/** How far `i` moves in a turn, if the loop only counts it toward a limit that the body leaves alone. */
function strideOf({ condition, incrementor, statement }) {
  const step = /^i(?:(\+\+)|(--)| \+= (\d+))$/.exec(incrementor?.getText() ?? "");
  const test = step?.[2] ? /^i >=? ([\w +-]+)$/ : /^i(?: \+ \d+)? <=? ([\w +-]+)$/;
  const limit = step && test.exec(condition?.getText() ?? "")?.[1];
  if (!limit || statement.getWidth() > LONGEST_BODY) return undefined;
  const fixed = ["i", ...limit.match(/\w+/g)];
  const isPlain = nodesIn(statement).every(
    (node) => !ts.isIterationStatement(node) && !ts.isBreakStatement(node) && !fixed.includes(assignedName(node)),
  );
  return isPlain ? (step[2] ? -1 : Number(step[3] ?? 1)) : undefined;
}

/** The text of `root`, with the nodes that `replace` has a text for replaced. */
function rewritten(root, replace) {
  const own = replace(root);
  if (own !== undefined) return own;
  const { text } = root.getSourceFile();
  let [result, end] = ["", root.getStart()];
  ts.forEachChild(root, (child) => {
    result += text.slice(end, child.getStart()) + rewritten(child, replace);
    end = child.end;
  });
  return result + text.slice(end, root.end);
}

/** The body for the row `offset` after `i`. Inside `do`, a `continue` ends only this copy. */
function bodyAt(statement, offset) {
  const text = rewritten(statement, (node) => {
    // All copies then share one address, and the processor adds the offset for free.
    if (ts.isElementAccessExpression(node) && isCounter(node.argumentExpression))
      return `${node.expression.getText()}.offsetBy(i)[${offset}]`;
    return isCounter(node) ? `(i + ${offset})` : undefined;
  });
  return `do { ${text} } while (false);`;
}

function unrolledLoop(loop) {
  const { initializer, condition, incrementor, statement } = loop;
  // After a head start with vector instructions, only a few rows are left.
  const stride = ts.isForStatement(loop) && !initializer?.getText().includes("headStart") && strideOf(loop);
  if (!stride) return undefined;
  const copies = Array.from({ length: TURNS }, (_, turn) => bodyAt(statement, turn * stride));
  return `{ ${initializer?.getText() ?? ""};
    for (; ${condition.getText()} - (${(TURNS - 1) * stride}); i += ${TURNS * stride}) { ${copies.join("\n")} }
    for (; ${condition.getText()}; ${incrementor.getText()}) ${statement.getText()} }`;
}

/** AssemblyScript in which each innermost loop that counts with `i` takes several rows in a turn. */
export const unrolled = (source) =>
  rewritten(ts.createSourceFile("loops.ts", source, ts.ScriptTarget.Latest, true), unrolledLoop);
