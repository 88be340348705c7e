import { ts } from "./index.js";
import { isMethodCall } from "./nodes.js";

const HTTP_METHODS = ["get", "post", "put", "patch", "delete", "head", "options", "all"];

/**
 * What to call the code at the node in a report: the nearest named function or class, or a route such as
 * `GET /users/:id`. A callback outside all of those is named after where it goes.
 */
export function displayName(node: ts.Node): string {
  let outermost: ts.SignatureDeclaration | undefined;
  for (let up: ts.Node | undefined = node; up; up = up.parent) {
    if (!ts.isFunctionLike(up) && !ts.isClassLike(up)) continue;
    const name = ts.getNameOfDeclaration(up)?.getText() ?? routeOf(up);
    if (name !== undefined) return name;
    // Skip callbacks without parameters, so that code keeps its name after it is wrapped in `Result.try(() => …)`.
    if (ts.isFunctionLike(up) && up.parameters.length > 0) outermost = up;
  }
  return (outermost && callbackName(outermost)) ?? "(top level)";
}

/** The calls that take the function, from the inside out: `wrap(…)` and `app.get(…)` in `app.get("/", wrap(f))`. */
function callsTaking(callback: ts.Node): ts.CallExpression[] {
  const { parent } = callback;
  return ts.isCallExpression(parent) && parent.expression !== callback ? [parent, ...callsTaking(parent)] : [];
}

function routeOf(callback: ts.Node): string | undefined {
  for (const call of callsTaking(callback)) {
    const [path] = call.arguments;
    if (isMethodCall(call, ...HTTP_METHODS) && path && ts.isStringLiteralLike(path) && /^[/*]/.test(path.text))
      return `${call.expression.name.text.toUpperCase()} ${path.text}`;
  }
  return undefined;
}

function callbackName(callback: ts.Node): string | undefined {
  const call = callsTaking(callback).at(-1);
  const { parent } = call ?? callback;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent)) return parent.name.getText();
  if (!call) return undefined;
  const callee = ts.isPropertyAccessExpression(call.expression) ? call.expression.name : call.expression;
  if (!ts.isIdentifier(callee)) return undefined;
  const [first] = call.arguments;
  const label = first && ts.isStringLiteralLike(first) ? JSON.stringify(first.text) : "";
  return `the callback of ${callee.text}(${label})`;
}
