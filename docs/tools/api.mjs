// Writes the API page from the declarations in dist/, which are what users get. It holds every public signature, so it
// is also the report in which a change to the interface shows.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import ts from "typescript";
import { ROOT, slug } from "./markdown.mjs";

const INTRODUCTION = `# API

Every public name and signature, generated from the doc comments by \`npm run docs\`. A change to this page is a change to
the interface. The [guide](guide.md) shows how the parts fit together.`;

const printer = ts.createPrinter({ removeComments: true });
const has = (node, flag) => Boolean(ts.getCombinedModifierFlags(node) & flag);
const code = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);

/** The declaration on one line. */
const signature = (node) =>
  printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/\s+/g, " ")
    .replace(/^(export )?(declare )?|;$|;(?= })|import\("[^"]+"\)\./g, "")
    .replace(/\[ /g, "[")
    .replace(/ \]/g, "]");

/** The doc comment that starts at a position of the node's file. */
function commentAt(node, position = node.pos) {
  const { text } = node.getSourceFile();
  const range = ts.getLeadingCommentRanges(text, position)?.findLast(({ pos }) => text.startsWith("/**", pos));
  if (!range) return "";
  return text
    .slice(range.pos + 3, range.end - 2)
    .replace(/^[ \t]*\* ?/gm, "")
    .replace(/\s*@param (\w+) /g, " `$1`: ")
    .trim();
}

function item(text, comment) {
  if (!comment) return `- ${code(text)}`;
  // Each paragraph becomes one line, but a list stays a list.
  const lines = comment.replace(/([^\n])\n(?![-\n])/g, "$1 ").replace(/^(?=- )/, "\n");
  return `- ${code(text)}: ${lines.replaceAll("\n", "\n  ")}`;
}

class Declarations {
  constructor(files) {
    this.program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    this.checker = this.program.getTypeChecker();
    /** Exported as types, so that a class among them cannot be called. */
    this.typeOnly = new Set();
    this.exported = new Set(files.flatMap((file) => this.exportsOf(file)));
    /** The package's own types that a public signature names, but that no entry exports. */
    this.hidden = new Set();
  }

  exportsOf(file) {
    const module = this.checker.getSymbolAtLocation(this.program.getSourceFile(file));
    const aliases = this.checker.getExportsOfModule(module);
    for (const alias of aliases)
      if (ts.isTypeOnlyExportDeclaration(alias.declarations[0])) this.typeOnly.add(this.resolve(alias));
    return aliases.map((alias) => this.resolve(alias));
  }

  resolve(symbol) {
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The symbol, if the name stands for one of the package's own declarations that is not exported. */
  hiddenAt(name) {
    const symbol = this.resolve(this.checker.getSymbolAtLocation(name));
    const node = symbol?.declarations?.[0];
    if (!node || this.exported.has(symbol) || !ts.isStatement(node)) return undefined;
    return this.program.isSourceFileFromExternalLibrary(node.getSourceFile()) ? undefined : symbol;
  }

  signature(node) {
    const visit = (child) => {
      const hidden = ts.isIdentifier(child) && this.hiddenAt(child);
      if (hidden) this.hidden.add(hidden);
      ts.forEachChild(child, visit);
    };
    visit(node);
    return signature(node);
  }

  /** A base class that is not exported is no part of the interface: its members count as the subclass's. */
  flatten(node) {
    const clauses = [...(node.heritageClauses ?? [])];
    const parent = ts.isClassDeclaration(node) && clauses.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
    const base = parent && this.hiddenAt(parent.types[0].expression);
    if (!base) return { clauses, members: [...node.members] };
    const inherited = this.flatten(base.declarations[0]);
    return {
      clauses: [...inherited.clauses, ...clauses.filter((clause) => clause !== parent)],
      members: [...node.members, ...inherited.members],
    };
  }

  section(node) {
    const { clauses, members } = this.flatten(node);
    const kind = !ts.isClassDeclaration(node)
      ? "interface"
      : has(node, ts.ModifierFlags.Abstract)
        ? "abstract class"
        : "class";
    const parameters = node.typeParameters
      ? `<${node.typeParameters.map((each) => this.signature(each)).join(", ")}>`
      : "";
    const head = [kind, node.name.text + parameters, ...clauses.map((clause) => this.signature(clause).trim())];
    const items = members
      .filter(
        (member) => !has(member, ts.ModifierFlags.Private) && !(member.name && ts.isPrivateIdentifier(member.name)),
      )
      .map((member) => [this.signature(member), commentAt(member)]);
    // Neighbours without a comment share a line.
    const lines = [];
    items.forEach(([text, comment], k) => {
      if (k && !comment && !items[k - 1][1] && lines.at(-1).length + text.length < 160)
        lines.push(`${lines.pop()}, ${code(text)}`);
      else lines.push(item(text, comment));
    });
    const isType = ts.isClassDeclaration(node) && this.typeOnly.has(this.checker.getSymbolAtLocation(node.name));
    const summary = `${code(head.join(" "))}${isType ? ", exported as a type only" : ""}. ${commentAt(node)}`;
    return [`### ${node.name.text}`, summary, lines.join("\n")].join("\n\n");
  }

  /** A union whose members have comments of their own, as the error codes do. */
  choices(node) {
    const { types } = node.type;
    const items = types.map((type, k) => {
      const comment = commentAt(type, k ? types[k - 1].end : type.pos);
      if (!comment) throw new Error(`${signature(type)} in ${node.name.text} needs a doc comment.`);
      return item(this.signature(type), comment);
    });
    return [`### ${node.name.text}`, commentAt(node), items.join("\n")].join("\n\n");
  }

  /** Functions and constants, then classes, interfaces and other types, each by name. */
  describe(symbols) {
    const [values, classes, interfaces, aliases] = [[], [], [], []];
    for (const node of symbols.flatMap((symbol) => symbol.declarations)) {
      if (ts.isClassDeclaration(node)) classes.push(this.section(node));
      else if (ts.isInterfaceDeclaration(node)) interfaces.push(this.section(node));
      else if (ts.isVariableDeclaration(node))
        values.push(item(`const ${this.signature(node)}`, commentAt(node.parent.parent)));
      else if (!ts.isTypeAliasDeclaration(node)) values.push(item(this.signature(node), commentAt(node)));
      else if (ts.isUnionTypeNode(node.type) && commentAt(node.type)) interfaces.push(this.choices(node));
      else aliases.push(item(this.signature(node), commentAt(node)));
    }
    return [
      values.join("\n"),
      ...classes,
      ...interfaces,
      ...(aliases.length ? ["### Other types", aliases.join("\n")] : []),
    ];
  }
}

const byName = (a, b) => (a.name < b.name ? -1 : 1);
const isGeometry = (symbol) => symbol.declarations[0].getSourceFile().fileName.includes("/core/geometry/");
const isClass = ({ flags }) => flags & ts.SymbolFlags.Class;

export async function apiPage() {
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, target]) => target.types);
  const declarations = new Declarations(entries.map(([, { types }]) => join(ROOT, types)));
  const chapters = entries.flatMap(([path, { types }]) => {
    const symbols = declarations.exportsOf(join(ROOT, types)).sort(byName);
    const title = `From ${name}${path.slice(1)}`;
    if (path !== ".") return [[title, symbols]];
    return [
      [title, symbols.filter((symbol) => !isGeometry(symbol))],
      [`${title}: geometry`, symbols.filter(isGeometry)],
    ];
  });
  const link = (text) => `[${text}](#${slug(text)})`;
  const contents = chapters.map(([title, symbols]) => {
    const values = symbols.filter(
      (symbol) => symbol.flags & ts.SymbolFlags.Value && !declarations.typeOnly.has(symbol),
    );
    return `- ${link(title)}: ${values.map((symbol) => (isClass(symbol) ? link : code)(symbol.name)).join(", ")}`;
  });
  const parts = chapters.flatMap(([title, symbols]) => [`## ${title}`, ...declarations.describe(symbols)]);
  // The set grows while it is described.
  const hidden = [];
  for (const symbol of declarations.hidden) hidden.push(...declarations.describe([symbol]));
  if (hidden.length)
    parts.push("## Named above, but not exported", ...hidden.filter((part) => part !== "### Other types"));
  return format([INTRODUCTION, contents.join("\n"), ...parts].join("\n\n"), { parser: "markdown" });
}
