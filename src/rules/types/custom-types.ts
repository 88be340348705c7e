import path from "node:path";
import type ts from "typescript";
import { isBuiltIn, membersOf, withoutReadonly } from "./checker.js";
import { packageOf, type Shape, type Side } from "./libraries.js";
import type { CustomType } from "./settings.js";

/** The symbols behind the types named in the settings. A union contributes each member, since narrowing leaves one. */
export function resolveCustomTypes(
  program: ts.Program,
  cwd: string,
  customTypes: readonly CustomType[],
): ReadonlyMap<ts.Symbol, Shape> {
  const checker = program.getTypeChecker();
  const shapes = new Map<ts.Symbol, Shape>();
  for (const custom of customTypes) {
    for (const file of program.getSourceFiles().filter(({ fileName }) => isPlaceOf(custom, fileName, cwd))) {
      for (const { name } of file.statements as readonly Partial<ts.InterfaceDeclaration>[]) {
        const declared = name?.text === custom.name ? checker.getSymbolAtLocation(name) : undefined;
        if (!declared) continue;
        const members = membersOf(checker.getDeclaredTypeOfSymbol(declared));
        for (const member of members) {
          const shape = { kind: custom.kind, side: sideOf(member, members) };
          for (const symbol of identifyingSymbols(program, member)) shapes.set(symbol, shape);
        }
      }
    }
  }
  return shapes;
}

function isPlaceOf(custom: CustomType, fileName: string, cwd: string): boolean {
  if (custom.file !== undefined) return path.relative(path.resolve(cwd, custom.file), fileName) === "";
  return packageOf(fileName) === custom.package;
}

function sideOf(member: ts.Type, members: readonly ts.Type[]): Side | undefined {
  const tellsApart = (name: string): boolean => members.filter((type) => type.getProperty(name)).length === 1;
  if (members.length !== 2) return undefined;
  if (tellsApart("error")) return member.getProperty("error") ? "failure" : "success";
  if (tellsApart("value")) return member.getProperty("value") ? "success" : "failure";
  return undefined;
}

function identifyingSymbols(program: ts.Program, type: ts.Type): ts.Symbol[] {
  if (type.isIntersection()) return type.types.flatMap((part) => identifyingSymbols(program, part));
  const symbol = withoutReadonly(type).getSymbol();
  return symbol && !isBuiltIn(program, symbol) ? [symbol] : [];
}
