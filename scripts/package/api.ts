// The public types as sorted lines, so that a change to any of them shows in a diff.
import ts from 'typescript';
import { packagePath } from '../../properties/package-path.ts';
import { entryPoints } from './project.ts';

const isOurs = (symbol?: ts.Symbol): boolean =>
  symbol?.declarations?.some((declaration) => !declaration.getSourceFile().fileName.includes('/node_modules/')) ??
  false;
const isAnonymous = (symbol?: ts.Symbol): boolean =>
  !symbol || !(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class));
const bracketed = (parts: readonly string[]): string => (parts.length > 0 ? `<${parts.join(', ')}>` : '');

/** Prints by structure. The compiler's own printer orders unions by when it first met their members. */
class Printer {
  /** The named types met so far, each with its members. Those that are not exported are public all the same. */
  readonly definitions = new Map<ts.Symbol, string[]>();
  private readonly checker: ts.TypeChecker;

  /** The compiler forgets the name of a type that is inferred from a schema. */
  private readonly exported: Map<ts.Type, ts.Symbol>;

  constructor(checker: ts.TypeChecker, exports: readonly ts.Symbol[]) {
    this.checker = checker;
    const aliases = exports.filter(({ flags }) => flags & ts.SymbolFlags.TypeAlias);
    this.exported = new Map(aliases.map((alias) => [checker.getDeclaredTypeOfSymbol(alias), alias]));
  }

  define(symbol: ts.Symbol): string {
    if (isOurs(symbol) && !this.definitions.has(symbol)) {
      this.definitions.set(symbol, []);
      const type = this.checker.getDeclaredTypeOfSymbol(symbol);
      const isBorrowed = !isAnonymous(type.symbol) && !isOurs(type.symbol);
      const isRecord = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !isBorrowed;
      this.definitions.set(symbol, isRecord ? this.members(type) : [`= ${this.structure(type)}`]);
    }
    return symbol.name;
  }

  print(type: ts.Type): string {
    const { aliasSymbol, aliasTypeArguments = [] } = type;
    const exported = this.exported.get(type);
    if (exported && !isOurs(aliasSymbol)) return this.define(exported);
    if (!aliasSymbol || !(isOurs(aliasSymbol) || aliasSymbol.name === 'Partial')) return this.structure(type);
    return this.define(aliasSymbol) + bracketed(this.all(aliasTypeArguments));
  }

  private all(types: readonly ts.Type[]): string[] {
    return types.map((type) => this.print(type));
  }

  private structure(type: ts.Type): string {
    const { checker } = this;
    if (type.isUnion()) return this.all(type.types).sort().join(' | ').replace('false | true', 'boolean');
    if (type.isIntersection()) return this.all(type.types).join(' & ');
    if (!(type.flags & ts.TypeFlags.Object)) return checker.typeToString(type);
    const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const parameters = isReference ? this.all(checker.getTypeArguments(type as ts.TypeReference)) : [];
    if (checker.isTupleType(type)) return `[${parameters.join(', ')}]`;
    if (!isAnonymous(type.symbol) && type.getConstructSignatures().length === 0)
      return this.define(type.symbol) + bracketed(parameters);
    const members = this.members(type);
    return members.length === 1 && type.getCallSignatures().length === 1 ? members[0] : `{ ${members.join('; ')} }`;
  }

  private members(type: ts.Type): string[] {
    const { checker } = this;
    const properties = type
      .getProperties()
      .filter(({ valueDeclaration: declaration, name }) => {
        if (!declaration) return name !== 'prototype';
        const inherited = type.isClass() || type.getConstructSignatures().length > 0;
        const foreign = inherited && declaration.getSourceFile().fileName.includes('/node_modules/');
        return !foreign && !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Private);
      })
      .map((property) => this.field(property, Boolean(property.flags & ts.SymbolFlags.Optional)));
    return [
      ...type.getCallSignatures().map((signature) => this.signature(signature)),
      ...type.getConstructSignatures().map((signature) => `new ${this.signature(signature)}`),
      ...checker.getIndexInfosOfType(type).map((index) => `[${this.print(index.keyType)}]: ${this.print(index.type)}`),
      ...properties.sort(),
    ];
  }

  private field(symbol: ts.Symbol, optional: boolean, name = symbol.name): string {
    const text = this.print(this.checker.getTypeOfSymbol(symbol));
    return optional ? `${name}?: ${text.replace(/ \| undefined$|^undefined \| /, '')}` : `${name}: ${text}`;
  }

  /** A parameter's name is no part of the interface, so it goes by its position. */
  private signature(signature: ts.Signature): string {
    const generics = (signature.typeParameters ?? []).map((parameter) => {
      const constraint = parameter.getConstraint();
      return parameter.symbol.name + (constraint ? ` extends ${this.print(constraint)}` : '');
    });
    const parameters = signature.parameters.map((parameter, k) =>
      this.field(
        parameter,
        this.checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration),
        `_${k}`,
      ),
    );
    return `${bracketed(generics)}(${parameters.join(', ')}) => ${this.print(signature.getReturnType())}`;
  }
}

export function describeApi(): string {
  const entries = Object.entries(entryPoints()).map(([name, file]) => [`riptrm${name.slice(1)}`, packagePath(file)]);
  const { config } = ts.readConfigFile(packagePath('tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, packagePath());
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    options,
  );
  const checker = program.getTypeChecker();
  const exportsOf = (file: string) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file) as ts.SourceFile) as ts.Symbol)
      .map((alias) => ({
        name: alias.name,
        symbol: alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias,
      }));
  const printer = new Printer(
    checker,
    entries.flatMap(([, file]) => exportsOf(file).map(({ symbol }) => symbol)),
  );

  const sections = entries.map(([entry, file]) => {
    const lines = exportsOf(file).map(({ name, symbol }) => {
      if (symbol.flags & ts.SymbolFlags.Value) return `${name}: ${printer.print(checker.getTypeOfSymbol(symbol))}`;
      printer.define(symbol);
      return `type ${name}`;
    });
    return [`from '${entry}'`, ...lines.sort()];
  });
  const types = [...printer.definitions].map(([{ name }, members]) => [name, ...members]);
  return [...sections, ...types.sort()].map((lines) => `${lines.join('\n  ')}\n`).join('\n');
}
