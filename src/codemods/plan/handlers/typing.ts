// A caught value was `unknown` or `any`, and a Result's error has a type. This checks that the arms compile with it.
import { ts } from "../../../compiler/index.js";
import { isBinary, isWithin } from "../../../compiler/nodes.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Handler } from "../../flow/handler.js";
import { type ErrorType, UNKNOWN } from "../error-types.js";
import { allSteps, type Arms, isPartOf } from "./arms.js";
import type { Caught } from "./error-tests.js";

type Types = ReadonlyMap<Caught, ErrorType>;

/** A use of the caught value that compiles only as long as that has no known class, such as `error.response`. */
export function useThatNeedsAny(catalog: Catalog, handler: Handler, arms: Arms, types: Types): ts.Node | undefined {
  const { variable, uses } = handler;
  if (!variable) return undefined;
  const checker = catalog.checker(variable);
  const typeOf = ({ declaration }: ErrorType): ts.Type | undefined =>
    declaration && checker.getTypeAtLocation(ts.getNameOfDeclaration(declaration) ?? declaration);
  const allHave = (errors: readonly ErrorType[], name: string): boolean =>
    errors.every((error) => typeOf(error)?.getProperty(name) !== undefined);
  // `case "missing":` does not compile on the `code` of errors that all have another one.
  const hasStrayLabel = (field: ts.PropertyAccessExpression, errors: readonly ErrorType[]): boolean => {
    const clauses = ts.isSwitchStatement(field.parent) ? field.parent.caseBlock.clauses.filter(ts.isCaseClause) : [];
    const mayHave = (error: ErrorType, label: ts.Expression): boolean => {
      const property = typeOf(error)?.getProperty(field.name.text);
      const [own, tested] = [property && checker.getTypeOfSymbol(property), catalog.typeOf(label)];
      return !own || checker.isTypeAssignableTo(tested, own) || checker.isTypeAssignableTo(own, tested);
    };
    return clauses.some(
      ({ expression }) => isPartOf(arms, expression) && !errors.some((error) => mayHave(error, expression)),
    );
  };
  if (!ts.isIdentifier(variable.name))
    return variable.name.elements.find(
      (one) => !ts.isBindingElement(one) || !allHave([...types.values()], (one.propertyName ?? one.name).getText()),
    );
  return uses.find((use) => {
    if (!isPartOf(arms, use)) return false;
    const errors = errorsAt(arms, types, use);
    const { parent } = use;
    const isPrimitive = (error: ErrorType): boolean => /^(string|number|boolean|bigint)$/.test(error.text);
    if (isBinary(parent, ts.SyntaxKind.InstanceOfKeyword)) return errors.every(isPrimitive);
    if (ts.isPropertyAccessExpression(parent) && hasStrayLabel(parent, errors)) return true;
    if (!(catalog.typeOf(use).flags & ts.TypeFlags.Any)) return false;
    if (ts.isPropertyAccessExpression(parent)) return !allHave(errors, parent.name.text);
    if (ts.isElementAccessExpression(parent)) return true;
    if (ts.isVariableDeclaration(parent) || ts.isSpreadAssignment(parent)) return true;
    const expected = ts.isAssertionExpression(parent) ? undefined : checker.getContextualType(use);
    const fits = (error: ErrorType): boolean =>
      !expected || checker.isTypeAssignableTo(typeOf(error) ?? checker.getUnknownType(), expected);
    return !errors.every(fits);
  });
}

/** The casts such as `error as Error` in these arms, where every error that reaches them already has that type. */
export function needlessCastsIn(
  catalog: Catalog,
  handler: Handler,
  arms: Arms,
  types: Types,
): ts.AssertionExpression[] {
  return handler.uses.flatMap((use) => {
    const { parent: cast } = use;
    if (!ts.isAssertionExpression(cast) || !ts.isTypeReferenceNode(cast.type) || !isPartOf(arms, use)) return [];
    const { typeName } = cast.type;
    const named = catalog.declarationsAt(typeName);
    const isNamed = (error: ErrorType | undefined): boolean =>
      error !== undefined &&
      error !== UNKNOWN &&
      (named.includes(error.declaration as ts.Declaration) || isNamed(error.wider));
    const isLastUse = catalog.importsByName(use.getSourceFile()).has(typeName.getText());
    return !isLastUse && errorsAt(arms, types, use).every(isNamed) ? cast : [];
  });
}

function errorsAt(arms: Arms, types: Types, use: ts.Node): ErrorType[] {
  const step = allSteps(arms.steps).findLast((one) => "caught" in one && isWithin(use, one.node));
  const caught = step && "caught" in step ? step.caught : [...types.keys()];
  return caught.flatMap((one) => types.get(one) ?? []);
}
