import { ts } from "./index.js";
import { isFunctionNode } from "./nodes.js";

/** Directives that change neither where the code runs nor what its caller receives. */
const HARMLESS = /^use (?:strict|client|asm|babel|(?:no )?(?:memo|forget))$/;
/** Directives under which imports still work, but arguments and return values are serialised and lose their methods. */
const BOUNDARY = /^use (?:server|cache(?::.*)?|step|workflow|dom|node)$/;
/** Anything that looks like a directive to a framework's compiler, which may even run the code in another engine. */
const COMPILED = /^(?:use .+|worklet|kernel|main thread)$/;

/** The directive, such as `"use server"`, by which a framework takes over a function or the exports of a file. */
export function frameworkDirective(node: ts.Node): ts.StringLiteral | undefined {
  return prologueOf(node).find(({ text }) => COMPILED.test(text) && !HARMLESS.test(text));
}

/** The directive, such as `"worklet"`, under which the code may run without the imports of its file. */
export function foreignDirective(node: ts.Node): ts.StringLiteral | undefined {
  return prologueOf(node).find(({ text }) => COMPILED.test(text) && !HARMLESS.test(text) && !BOUNDARY.test(text));
}

/** The function or file that has this string as a directive. */
export function directiveOwner(literal: ts.StringLiteralLike): ts.Node | undefined {
  const { parent: list } = literal.parent;
  const scope = ts.isExpressionStatement(literal.parent) && ts.isBlock(list) ? list.parent : list;
  return scope && frameworkDirective(scope) === literal ? scope : undefined;
}

export function mayBeDirective(text: string): boolean {
  return COMPILED.test(text);
}

function prologueOf(node: ts.Node): ts.StringLiteral[] {
  const body = isFunctionNode(node) ? node.body : node;
  const hasPrologue = ts.isSourceFile(body) || (body !== node && ts.isBlock(body));
  const directives: ts.StringLiteral[] = [];
  for (const statement of hasPrologue ? body.statements : []) {
    if (!ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression)) break;
    directives.push(statement.expression);
  }
  return directives;
}
