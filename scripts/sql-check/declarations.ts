// Reads from the source what it says about its SQL: the rows that it expects, and the values that it sends.
import { relative, resolve } from 'node:path';
import ts from 'typescript';

/** A type as far as Postgres can tell it apart, such as `string` or `bigint[]`. A union has several. */
export type Kinds = string[];

export interface Use {
  place: string;
  /** By name. Undefined if the type does not say which there are. */
  values: Map<string, Kinds> | undefined;
  /** The names that are written out in the call, and so must all be used. */
  written: string[];
  /** The `RowSet`s whose values it sends. */
  rowSets: Constant[];
}

/** A constant of a module that is a `RowSet`, a statement, or a record or list of statements. */
export interface Constant {
  file: string;
  name: string;
  place: string;
  columns: { name: string; kinds: Kinds; isOptional: boolean }[];
  uses: Use[];
  /** A `LeasedTable`. The driver sends its statements, and `columns` are those of its `take`. */
  isLeasedTable: boolean;
}

export interface PrismaCall {
  file: string;
  place: string;
  model: string;
  isWrite: boolean;
  /** Those of the model that it names. */
  fields: string[];
}

export interface Declarations {
  constants: Constant[];
  prismaCalls: PrismaCall[];
}

/** Any other method counts as one if it is given a statement and then an object. */
const SENDERS = ['query', 'send', 'rows'];
const PRISMA_WRITE = /^(create|update|upsert|delete)/;
const PRISMA_CLAUSE = /^(where|select|omit|data|create|update|orderBy|AND|OR|NOT)$/;
const PRIMITIVES = [
  [ts.TypeFlags.StringLike, 'string'],
  [ts.TypeFlags.NumberLike, 'number'],
  [ts.TypeFlags.BigIntLike, 'bigint'],
  [ts.TypeFlags.BooleanLike, 'boolean'],
  [ts.TypeFlags.Any | ts.TypeFlags.Unknown, 'unknown'],
] as const;

function kindsOf(checker: ts.TypeChecker, declared: ts.Type): Kinds {
  const type = checker.getBaseConstraintOfType(declared) ?? declared;
  if (type.isUnion()) return [...new Set(type.types.flatMap((member) => kindsOf(checker, member)))];
  if (type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Never)) return [];
  const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
  if (primitive) return [primitive[1]];
  const item = checker.isArrayLikeType(type) && type.getNumberIndexType();
  return item ? kindsOf(checker, item).map((kind) => `${kind}[]`) : [type.getSymbol()?.name ?? 'object'];
}

/** The `Row` of a `Statement<Row>`, or of the first statement in a record or a list. */
function rowOf(checker: ts.TypeChecker, type: ts.Type, mayHold = true): ts.Type | undefined {
  if (type.getSymbol()?.name === 'Statement') return checker.getTypeArguments(type as ts.TypeReference)[0];
  if (!mayHold) return undefined;
  const [first] = type.getProperties();
  const held = type.getNumberIndexType() ?? type.getStringIndexType() ?? (first && checker.getTypeOfSymbol(first));
  return held && rowOf(checker, held, false);
}

function placeOf(node: ts.Node): string {
  const source = node.getSourceFile();
  return `${relative('.', source.fileName)}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}

function constantsIn(checker: ts.TypeChecker, source: ts.SourceFile): [ts.Node, Constant][] {
  const variables = source.statements.filter(ts.isVariableStatement);
  return variables
    .flatMap(({ declarationList }) => [...declarationList.declarations])
    .flatMap((declaration): [ts.Node, Constant][] => {
      const type = checker.getTypeAtLocation(declaration);
      const row = rowOf(checker, type);
      if (!row && type.getSymbol()?.name !== 'RowSet') return [];
      const columns = (row?.getProperties() ?? []).map((column) => ({
        name: column.name,
        kinds: kindsOf(checker, checker.getTypeOfSymbol(column)),
        isOptional: (column.flags & ts.SymbolFlags.Optional) !== 0,
      }));
      const name = declaration.name.getText();
      const isLeasedTable = type.getSymbol()?.name === 'LeasedTable';
      const where = { file: resolve(source.fileName), place: placeOf(declaration) };
      return [[declaration, { ...where, name, columns, uses: [], isLeasedTable }]];
    });
}

/** The type checker lets an unknown one pass where it stands beside known ones. */
function prismaFieldsIn(checker: ts.TypeChecker, type: ts.Type, isClause = false): string[] {
  if (type.isUnion()) return type.types.flatMap((member) => prismaFieldsIn(checker, member, isClause));
  // Prisma's own types are sound, and refer to themselves.
  if (!(type.flags & ts.TypeFlags.Object) || type.aliasSymbol?.name.endsWith('Input')) return [];
  const item = checker.isArrayLikeType(type) && type.getNumberIndexType();
  if (item) return prismaFieldsIn(checker, item, isClause);
  return type.getProperties().flatMap((property) => {
    if (PRISMA_CLAUSE.test(property.name)) return prismaFieldsIn(checker, checker.getTypeOfSymbol(property), true);
    return isClause ? [property.name] : [];
  });
}

/** Follows expressions back to the constants that they name. */
class Tracer {
  private readonly checker: ts.TypeChecker;
  private readonly constants: Map<ts.Node | undefined, Constant>;

  constructor(checker: ts.TypeChecker, constants: [ts.Node, Constant][]) {
    this.checker = checker;
    this.constants = new Map(constants);
  }

  /** All that it may stand for. */
  constantsOf(node: ts.Node): Constant[] {
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].flatMap((one) => this.constantsOf(one));
    if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((one) => this.constantsOf(one));
    if (ts.isElementAccessExpression(node)) return this.constantsOf(node.expression);
    const constant = this.constants.get(this.declarationOf(node));
    if (constant) return [constant];
    const source = this.sourceOf(node);
    return source ? this.constantsOf(source) : [];
  }

  valuesOf(node: ts.Node | undefined): Omit<Use, 'place'> {
    if (!node) return { values: new Map(), written: [], rowSets: [] };
    const { checker } = this;
    const properties = checker.getTypeAtLocation(node).getProperties();
    const values = new Map(properties.map((one) => [one.name, kindsOf(checker, checker.getTypeOfSymbol(one))]));
    const written = ts.isObjectLiteralExpression(node)
      ? node.properties.flatMap(({ name }) => name?.getText() ?? [])
      : [];
    return { values: values.size > 0 ? values : undefined, written, rowSets: this.rowSetsIn(node) };
  }

  private rowSetsIn(node: ts.Node): Constant[] {
    if (ts.isObjectLiteralExpression(node))
      return node.properties.filter(ts.isSpreadAssignment).flatMap(({ expression }) => this.rowSetsIn(expression));
    if (ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression))
      return node.expression.name.text === 'values' ? this.constantsOf(node.expression.expression) : [];
    const source = this.sourceOf(node);
    return source ? this.rowSetsIn(source) : [];
  }

  private declarationOf(node: ts.Node): ts.Node | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    const isImported = symbol && symbol.flags & ts.SymbolFlags.Alias;
    return (isImported ? this.checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
  }

  /** What a variable is set to, or the list that it loops over. */
  private sourceOf(node: ts.Node): ts.Node | undefined {
    const declaration = this.declarationOf(node);
    if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined;
    const loop = declaration.parent.parent;
    return ts.isForOfStatement(loop) ? loop.expression : declaration.initializer;
  }
}

function callsIn(source: ts.SourceFile): ts.CallExpression[] {
  const calls: ts.CallExpression[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isCallExpression(node)) calls.push(node);
    node.forEachChild(visit);
  };
  visit(source);
  return calls;
}

export function readDeclarations(files: string[]): Declarations {
  const config: unknown = ts.readConfigFile('tsconfig.base.json', (path) => ts.sys.readFile(path)).config;
  const program = ts.createProgram(files, ts.parseJsonConfigFileContent(config, ts.sys, resolve('.')).options);
  const checker = program.getTypeChecker();
  const sources = files.flatMap((file) => program.getSourceFile(file) ?? []);
  const constants = sources.flatMap((source) => constantsIn(checker, source));
  const tracer = new Tracer(checker, constants);
  const prismaCalls: PrismaCall[] = [];

  for (const call of sources.flatMap(callsIn)) {
    if (!ts.isPropertyAccessExpression(call.expression)) continue;
    const { expression: receiver, name } = call.expression;
    const at = SENDERS.includes(name.text) ? 0 : call.arguments.findIndex(ts.isObjectLiteralExpression) - 1;
    const [sql, values] = at < 0 ? [] : call.arguments.slice(at);
    const place = placeOf(call);
    if (sql) for (const { uses } of tracer.constantsOf(sql)) uses.push({ place, ...tracer.valuesOf(values) });
    const [, model] = /^(\w+)Delegate$/.exec(checker.getTypeAtLocation(receiver).getSymbol()?.name ?? '') ?? [];
    const file = resolve(call.getSourceFile().fileName);
    if (!model) continue;
    const fields = call.arguments.flatMap((one) => prismaFieldsIn(checker, checker.getTypeAtLocation(one)));
    prismaCalls.push({ file, place, model, isWrite: PRISMA_WRITE.test(name.text), fields });
  }
  return { constants: constants.map(([, constant]) => constant), prismaCalls };
}
