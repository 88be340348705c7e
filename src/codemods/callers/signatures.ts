import { namedDeclarationOf } from "../../compiler/functions.js";
import { ts } from "../../compiler/index.js";
import { hasModifier, hasOwn, isConstant, isFunctionNode, isInlineFunction, isWritten } from "../../compiler/nodes.js";
import { isComponent } from "../../compiler/react.js";
import type { Reason, Refusal } from "../../model/reasons.js";
import { ITERATOR_METHODS, PROTOCOL_METHODS } from "../../shared/protocol-methods.js";
import { baseClassOf } from "../catalog/members.js";
import { canComplete } from "../flow/completion.js";
import { strandsDirective } from "../flow/directive-sites.js";
import type { Survey } from "../flow/survey.js";
import { isDecorated } from "./escape/injection.js";

/** Why nothing at this place may be converted, whatever it is. */
export function placeRefusal(catalog: Survey, node: ts.Node): Refusal | undefined {
  if (!catalog.isSelected(node)) return { reason: "outside-paths" };
  if (catalog.isIgnored(node)) return { reason: "ignored" };
  return strandsDirective(node) ? { reason: "hint" } : importRefusal(catalog, node);
}

/** Why code at this place cannot use an import of the core module. */
export function importRefusal(catalog: Survey, node: ts.Node): Refusal | undefined {
  const sent = catalog.serialised.around(node);
  if (sent) return { reason: "serialised", because: sent };
  const early = catalog.earlyRuns.causeOf(node);
  if (early) return { reason: "import-cycle", because: early };
  const source = node.getSourceFile();
  const isModule =
    source.statements.some(isModuleSyntax) || (ts.isExternalModule(source) && isLoadedAsModule(catalog, source));
  if (!isModule) return { reason: "script" };
  return catalog.workspace.coreFor(source.fileName) ? undefined : { reason: "core-out-of-reach" };
}

function isModuleSyntax(statement: ts.Statement): boolean {
  return (
    ts.isImportDeclaration(statement) ||
    ts.isImportEqualsDeclaration(statement) ||
    ts.isExportDeclaration(statement) ||
    ts.isExportAssignment(statement) ||
    hasModifier(statement, ts.SyntaxKind.ExportKeyword)
  );
}

/**
 * For a file without imports or exports. The compiler may call a CommonJS file a module, but adding an `import` would
 * change how it is loaded.
 */
function isLoadedAsModule(catalog: Survey, source: ts.SourceFile): boolean {
  const isForced = catalog.fileOf(source)?.project.options.moduleDetection === ts.ModuleDetectionKind.Force;
  return isForced || source.impliedNodeFormat === ts.ModuleKind.ESNext;
}

/** Why this signature has to stay, as far as its own declaration shows. Callers are not looked at. */
export function signatureRefusal(catalog: Survey, node: ts.SignatureDeclaration): Refusal | undefined {
  const reason = fixedByKind(node) ?? (isFunctionNode(node) ? fixedByDeclaration(catalog, node) : undefined);
  return reason && { reason };
}

function fixedByKind(node: ts.SignatureDeclaration): Reason | undefined {
  if (node.type && (ts.isTypePredicateNode(node.type) || isNever(node.type))) return "assertion";
  if (ts.isConstructorDeclaration(node)) return "constructor";
  if (ts.isAccessor(node)) return "accessor";
  return isFunctionNode(node) && node.asteriskToken ? "generator" : undefined;
}

function isNever(type: ts.TypeNode): boolean {
  return /^(never|Promise<never>)$/.test(type.getText());
}

function fixedByDeclaration(catalog: Survey, node: ts.SignatureDeclaration): Reason | undefined {
  const named = namedDeclarationOf(node);
  if (!named) return "callback";
  if (named.name && !ts.isMemberName(named.name) && !ts.isStringLiteral(named.name)) return "protocol";
  const name = named.name?.text ?? "default";
  if (isComponent(named.name?.text, node)) return "component";
  if (ts.isFunctionDeclaration(named)) return undefined;
  // Unlike a declaration, a function expression that only throws is inferred to return `never`.
  const alwaysThrows = (body: ts.Node): boolean =>
    ts.isBlock(body) && !hasOwn(body, ts.isReturnStatement) && !canComplete(catalog, body.statements);
  if (!node.type && isInlineFunction(node) && alwaysThrows(node.body)) return "assertion";
  if (named !== node && "type" in named && named.type) return "dictated-signature";
  if (ts.isVariableDeclaration(named)) {
    return isConstant(named) || !catalog.usesOf(named).some(isWritten) ? undefined : "used-as-value";
  }
  if (PROTOCOL_METHODS.has(name) || (ITERATOR_METHODS.has(name) && isIterator(catalog, node))) return "protocol";
  if (isDecorated(catalog, named, name, node.parameters)) return "decorated";
  const base = ts.isClassLike(named.parent) && !name.startsWith("#") && baseClassOf(named.parent);
  return base && catalog.typeOf(base).flags & ts.TypeFlags.Any ? "dictated-signature" : undefined;
}

function isIterator(catalog: Survey, node: ts.SignatureDeclaration): boolean {
  const checker = catalog.checker(node);
  const returned = checker.getSignatureFromDeclaration(node)?.getReturnType();
  return (returned && checker.getAwaitedType(returned))?.getProperty("done") !== undefined;
}
