import { namedDeclarationOf, isHookName } from "./functions.js";
import { ts } from "./index.js";
import { findAll } from "./nodes.js";

/** `useThing()`, `React.useThing()` or React's own `use()`. */
export function isHookCall(node: ts.Node): node is ts.CallExpression {
  if (!ts.isCallExpression(node)) return false;
  const { expression } = node;
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  const isOfNamespace =
    !ts.isPropertyAccessExpression(expression) || /^[A-Z]\w*$/.test(expression.expression.getText());
  return isOfNamespace && ts.isIdentifier(name) && (isHookName(name.text) || isUseOfReact(name));
}

export function isHook(node: ts.SignatureDeclaration): boolean {
  const source = node.getSourceFile();
  if (!isHookName(namedDeclarationOf(node)?.name?.getText() ?? "")) return false;
  return mayHoldJsx(source) || mentionsReact(source) || findAll(node, isHookCall).length > 0;
}

/** `name` is undefined for a default export that has none. */
export function isComponent(name: string | undefined, node: ts.SignatureDeclaration): boolean {
  const source = node.getSourceFile();
  if (name === undefined) return mayHoldJsx(source) && findAll(node, isJsx).length > 0;
  return /^[A-Z]/.test(name) && (mayHoldJsx(source) || mentionsReact(source));
}

function isUseOfReact(name: ts.Identifier): boolean {
  return name.text === "use" && mentionsReact(name.getSourceFile());
}

function isJsx(node: ts.Node): node is ts.JsxOpeningLikeElement | ts.JsxFragment {
  return ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node);
}

function mayHoldJsx(source: ts.SourceFile): boolean {
  return source.languageVariant === ts.LanguageVariant.JSX;
}

function mentionsReact(source: ts.SourceFile): boolean {
  return /["']p?react[\w/-]*["']/.test(source.text);
}
