/** Sorting a cell's words into colours. This only guesses from the neighbours: the kernel does the parsing. */

export type Kind =
  | "comment"
  | "declared"
  | "function"
  | "keyword"
  | "name"
  | "number"
  | "operator"
  | "plusminus"
  | "punctuation"
  | "python"
  | "qualifier"
  | "string"
  | "unit";

export interface Token {
  from: number;
  to: number;
  kind: Kind;
}

const TOKEN = new RegExp(
  [
    /(?<comment>#.*)/,
    /(?<string>["“„][^"“”\n]*["“”]?)/,
    /(?<plusminus>±|\+ *\/ *-|\+-|\\pm)/,
    /(?<number>(?:\d+\.?\d*|\.\d+)(?:\([\d.]+\))?(?:[eE][-+−]?\d+)?|(?<=\))[eE][-+−]?\d+|[⁻⁺]?[⁰¹²³⁴-⁹]+)/,
    /(?<python>\$[\p{L}\p{Nd}_]*)/u,
    /(?<word>(?:const\.)?[\p{L}_°%‰′″℃℉][\p{L}\p{M}\p{Nd}_°]*)/u,
    /(?<punctuation>[()[\]{},;\n])/,
    /(?<operator>->|\S)/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gu",
);
const CALL = / *\(/y;
const ASSIGNMENT = / *[=~]/y;

export function* tokens(body: string): Generator<Token> {
  let statement = new Statement();
  for (const match of body.matchAll(TOKEN)) {
    const [text] = match;
    const to = match.index + text.length;
    const group = Object.keys(match.groups ?? {}).find((name) => match.groups?.[name]) as Kind | "word";
    const followedBy = (pattern: RegExp) => {
      pattern.lastIndex = to;
      return pattern.test(body);
    };
    const kind = group === "word" ? statement.word(text, followedBy) : statement.other(text, group);
    if (text !== "\n") {
      yield { from: match.index, to, kind };
    }
    if (";\n".includes(text) && statement.depth === 0) {
      statement = new Statement();
    } else if (kind !== "comment" && text !== "\n") {
      statement.passed(text, kind);
    }
  }
}

/** What the tokens so far say about the next. */
class Statement {
  depth = 0;
  private first = "";
  private previous = "";
  private afterValue = false;
  private inUnit = false;
  private inParameters = false;

  word(text: string, followedBy: (pattern: RegExp) => boolean): Kind {
    if (!this.first) {
      const opens = text === "fit" ? !followedBy(ASSIGNMENT) : followedBy(CALL);
      return opens && /^(corr|cov|reference|target|fit)$/.test(text) ? "keyword" : "declared";
    }
    if (this.first === "fit" && text === "for") {
      this.inParameters = true;
      return "keyword";
    }
    if (this.depth === 0 && this.inParameters && ["for", ","].includes(this.previous)) {
      return "declared";
    }
    if (this.previous === "," && this.depth === 0) {
      return "qualifier";
    }
    if (/^co(rr|v)$/.test(this.first) && this.previous === "=" && /^(paired|unknown)$/.test(text)) {
      return "qualifier";
    }
    if (this.inUnit || this.afterValue) {
      return "unit";
    }
    if (this.depth > 0 && followedBy(ASSIGNMENT)) {
      return "qualifier";
    }
    return followedBy(CALL) ? "function" : "name";
  }

  other(text: string, kind: Kind): Kind {
    const joinsUnits = kind === "number" || /^[-−*/^·⋅.()]$/.test(text);
    return this.inUnit && joinsUnits ? "unit" : kind;
  }

  passed(text: string, kind: Kind): void {
    const opensUnit = text === "->" || text === "→" || (text === "[" && this.afterValue);
    this.first ||= kind === "keyword" ? text : "name";
    this.depth = Math.max(0, this.depth + Number("([{".includes(text)) - Number(")]}".includes(text)));
    this.inUnit = opensUnit || kind === "unit";
    this.afterValue = kind === "number" || kind === "python" || text === ")" || text === "]";
    this.previous = text;
  }
}
