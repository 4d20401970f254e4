// The query language (ST.40 §33, §35), as in searching/query.py.

import { INVISIBLE } from "viewer/query/numbers.js";
import { chain, link } from "viewer/query/proximity.js";
import { clause } from "viewer/query/values.js";
import { isStopWord, isStopped, isWild, patterns } from "viewer/query/words.js";
import { FIELDS, Problem, SETUP, listsOf } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */
/** @import { ValueForm } from "viewer/setup.js" */
/** @typedef {Tree | null} Part Null where there were only stop words. */

const NAMES = Object.keys(FIELDS);
/** @param {string} source */
const sticky = (source) => new RegExp(source, "iy");
/** @param {string} word */
const isCapitals = (word) => word === word.toUpperCase();
const TOKENS = Object.fromEntries(Object.entries(SETUP.tokens).map(([name, source]) => [name, sticky(source)]));
const { OPERATOR, FIELD, WORD, NUMBER, APPLICATION, IPC, DATE, BARE_NUMBER, MAYBE_NUMBER, SURE_NUMBER } = TOKENS;
const { PROXIMITY, SLOP, LACKING, CITED_NUMBER } = TOKENS;
const FOREIGN = Object.entries(SETUP.foreign).map(([advice, source]) => ({ advice, sign: sticky(source) }));
/** @type {Partial<Record<ValueForm, RegExp>>} */
const SPACED = { number: NUMBER, application: APPLICATION, priority: APPLICATION, ipc: IPC, class: IPC, date: DATE };

/** `place` counts characters from 0. */
export class QueryError extends Problem {
  /** @param {string} message @param {number} place */
  constructor(message, place) {
    super(message);
    this.place = place;
  }
}

/** @param {RegExp} pattern @param {string} text */
function matchAt(pattern, text, at = 0) {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Gives the query's tree, and the stop words that were ignored. @param {string} typed */
export function parse(typed) {
  const { longest_query: longest, typed_signs: signs } = SETUP;
  if ([...typed].length > longest) {
    throw new QueryError(`a query may have up to ${longest.toLocaleString("en")} characters`, longest);
  }
  const seen = typed.replace(INVISIBLE, "").replace(/[\s\x1c-\x1f\x85]/g, " ");
  const reader = new Reader(seen.replace(/./g, (c) => signs[c] ?? c));
  try {
    const tree = reader.anyOf(null, 0);
    if (reader.peek()) reader.fail("this bracket closes nothing");
    return { tree: tree ?? { or: [] }, ignored: reader.ignored };
  } catch (error) {
    const places = [...typed].flatMap((each, at) => (each.match(INVISIBLE) ? [] : at));
    if (error instanceof QueryError) error.place = places[error.place] ?? [...typed].length;
    throw error;
  }
}

/** The long name of a field that differs from this by a slip of one letter. @param {string} typed */
export function nameLike(typed) {
  /** @param {string} name */
  const shortened = (name) => [name, ...[...name].map((_, at) => name.slice(0, at) + name.slice(at + 1))];
  const forms = shortened(typed.toUpperCase());
  const alike = Object.keys(SETUP.aliases).filter((name) => name.length > 3 && shortened(name).some((each) => forms.includes(each)));
  return alike.sort((a, b) => Math.abs(a.length - typed.length) - Math.abs(b.length - typed.length))[0]?.toLowerCase();
}

class Reader {
  at = 0;
  /** @type {string[]} */
  ignored = [];
  /** @type {Part | undefined} The last term that named one document. */
  number;
  /** @type {Map<Part, Tree>} Of the bare terms that may be numbers too. */
  words = new Map();

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /** @param {string} message @returns {never} */
  fail(message, at = this.at) {
    throw new QueryError(message, [...this.text.slice(0, at)].length);
  }

  /** @param {RegExp} pattern */
  match(pattern) {
    return matchAt(pattern, this.text, this.at);
  }

  peek() {
    while (this.text[this.at] === " ") this.at += 1;
    return this.text[this.at] ?? "";
  }

  operator() {
    this.peek();
    return this.match(OPERATOR)?.[1].toUpperCase();
  }

  /** @param {string} operator */
  take(operator) {
    const found = this.operator() === operator;
    if (found) this.at += operator.length;
    return found;
  }

  /** @param {string | null} field @param {number} depth @returns {Part} */
  anyOf(field, depth) {
    const parts = [this.allOf(field, depth)];
    while (this.take("OR")) parts.push(this.allOf(field, depth));
    return joined("or", parts);
  }

  /** @param {string | null} field @param {number} depth @returns {Part} */
  allOf(field, depth) {
    const runs = [[this.one(field, depth)]];
    while (this.peek() && this.peek() !== ")" && this.operator() !== "OR") {
      const run = runs[runs.length - 1];
      const inList = !this.take("AND") && run.at(-1) === this.number;
      const part = this.one(field, depth);
      if (inList && part === this.number) run.push(part);
      else runs.push([part]);
    }
    return joined("and", runs.map((run) => joined("or", run)));
  }

  /** @param {string | null} outer @param {number} depth @returns {Part} */
  one(outer, depth) {
    this.peek();
    if (depth > SETUP.deepest) this.fail(`brackets and NOT may go up to ${SETUP.deepest} deep`);
    if (this.take("NOT")) {
      const part = this.one(outer, depth + 1);
      return part && { not: part };
    }
    const operands = [this.operand(outer, depth)];
    const links = [];
    let start;
    try {
      for (let near; (near = this.proximity()); ) {
        const name = near[1].toUpperCase();
        start = this.at;
        this.at += near[0].length;
        links.push(link(near[2] ?? SETUP.usual_distance[name], name === "ADJ"));
        operands.push(this.operand(outer, depth));
      }
      return links.length ? chain(operands.map((each) => this.asWords(each)), links) : operands[0];
    } catch (error) {
      if (error instanceof Problem && !(error instanceof QueryError)) this.fail(error.message, start);
      throw error;
    }
  }

  proximity() {
    const match = this.peek() && this.match(PROXIMITY);
    return match && (match[2] || isCapitals(match[1])) ? match : null;
  }

  /** @param {Part} node @returns {Part} */
  asWords(node) {
    return this.words.get(node) ?? (node && "or" in node ? joined("or", node.or.map((each) => this.asWords(each))) : node);
  }

  /** @param {string | null} outer @param {number} depth @returns {Part} */
  operand(outer, depth) {
    const operator = this.operator() ?? this.proximity()?.[1].toUpperCase();
    if (operator) this.fail(`a search term is missing before ${operator}`);
    const lacking = this.match(LACKING)?.[0];
    // A query that is all in capitals is a pasted title.
    if (lacking && isCapitals(lacking) && /[a-z]/.test(this.text)) {
      this.fail(`there is no operator ${lacking}; use AND, OR, NOT, NEAR/5 or ADJ/5, or write the word in small letters`);
    }
    for (const { advice, sign } of FOREIGN) if (this.match(sign)) this.fail(advice);
    const named = this.match(FIELD);
    const name = named && (named[1] ?? named[3]).toUpperCase();
    const field = name ? (SETUP.aliases[name] ?? name) : outer;
    const relation = named?.[2] ?? "=";
    if (named) {
      if (!field || !FIELDS[field]) {
        const meant = nameLike(field ?? "");
        this.fail(`there is no field ${field}; ${meant ? `you may mean ${meant}` : `the fields are ${NAMES.join(" ")}`}`);
      }
      this.at += named[0].length;
      if (this.match(FIELD) || (named[0].endsWith(" ") && this.operator())) {
        this.fail(`${field} needs a value`);
      }
    } else if (field && ["text", "name"].includes(FIELDS[field].form)) {
      const word = this.match(WORD)?.[0];
      if (word && !patterns(word).length) {
        this.at += word.length; // as in PA=(black & decker)
        return null;
      }
    }
    const bracket = this.peek() === "(" && relation === "=";
    const start = this.at;
    if (!bracket) {
      try {
        return this.value(field, relation);
      } catch (error) {
        if (error instanceof Problem) this.fail(error.message, start);
        throw error;
      }
    }
    this.at += 1;
    const inner = this.anyOf(field, depth + 1);
    if (this.peek() !== ")") this.fail("this bracket is never closed", start);
    this.at += 1;
    return inner;
  }

  /** @param {string | null} field @param {string} relation */
  value(field, relation) {
    if (this.peek() === '"') {
      const end = this.text.indexOf('"', this.at + 1);
      if (end < 0) throw new Problem("this quotation mark is never closed");
      const text = this.text.slice(this.at + 1, end);
      this.at = end + 1;
      return this.quoted(field, relation, text);
    }
    const word = this.match(WORD);
    if (!word) throw new Problem("a search term is missing here");
    if (!field) return this.bare(word[0]);
    const spaced = SPACED[FIELDS[field].form];
    const [text] = (spaced && this.match(spaced)) ?? word;
    this.at += text.length;
    if (isStopped(field, text.toLowerCase()) && relation === "=") {
      this.ignored.push(text);
      return null;
    }
    const node = clause(field, relation, text);
    if (field === "PN" && relation === "=" && !isWild(text)) this.number = node;
    return node;
  }

  /** @param {string | null} field @param {string} relation @param {string} text */
  quoted(field, relation, text) {
    const [phrase, slop] = [clause(field, relation, text, true), this.match(SLOP)];
    if (!slop) return field ? phrase : this.orSymbol(phrase, text);
    this.at += slop[0].length;
    const near = link(slop[1], false);
    const kept = text.split(" ").filter((each) => patterns(each).some((pattern) => pattern !== "*"));
    if (kept.length < 2 || !near.most) return phrase;
    return chain(kept.map((each) => clause(field, relation, each, true)), kept.slice(1).map(() => near));
  }

  /** @param {Tree} asWords @param {string} text */
  orSymbol(asWords, text) {
    const node = orSymbol(asWords, text);
    if (node !== asWords) this.words.set(node, asWords);
    return node;
  }

  /** @param {string} word */
  bare(word) {
    const [number, symbol] = [NUMBER, IPC].map((each) => this.match(each)?.[0]);
    const text = symbol ?? (number && matchAt(BARE_NUMBER, number) ? number : word);
    this.at += text.length;
    if (isStopWord(text.toLowerCase())) this.ignored.push(text);
    const kept = text.split(" ").filter((each) => patterns(each).length && !isStopWord(each.toLowerCase()));
    const asWords = joined("and", kept.map((each) => clause(null, "=", each)));
    const node = asWords && this.orSymbol(asWords, text);
    if (node !== asWords && !symbol && matchAt(SURE_NUMBER, text)) this.number = node;
    return node;
  }
}

/**
 * A number or symbol is not looked for in the text, so documents that cite it stay out.
 * @param {Tree} asWords
 * @param {string} text
 */
function orSymbol(asWords, text) {
  /** @param {RegExp} pattern */
  const isAll = (pattern) => matchAt(pattern, text)?.[0] === text;
  const isNumber = isAll(NUMBER) && matchAt(MAYBE_NUMBER, text);
  const field = isAll(IPC) ? (/^Y/i.test(text) ? "CPC" : "IC") : /^PCT\//i.test(text) ? "AP" : isNumber ? "PN" : null;
  const words = field === "PN" && !matchAt(CITED_NUMBER, text) ? asWords : inRecord(asWords);
  try {
    return field ? { or: [words, clause(field, "=", text)] } : asWords;
  } catch (error) {
    if (error instanceof Problem) return asWords;
    throw error;
  }
}

/** @param {Tree} words @returns {Tree} */
function inRecord(words) {
  if ("and" in words) return { and: words.and.map(inRecord) };
  return "patterns" in words ? { ...words, lists: listsOf("BI") } : words;
}

/** @param {"and" | "or"} kind @param {Part[]} parts @returns {Part} */
function joined(kind, parts) {
  const kept = parts.filter((part) => part !== null);
  if (kept.length < 2) return kept[0] ?? null;
  return kind === "and" ? { and: kept } : { or: kept };
}
