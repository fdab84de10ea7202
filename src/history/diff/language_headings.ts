/**
 * The headings of git's built-in diff drivers. The rules were written from each language's syntax,
 * and from the headings that git gives to sample lines.
 */
import type { HeadingRule } from "./headings.ts";

const is = (pattern: RegExp): HeadingRule => ({ pattern });
const not = (pattern: RegExp): HeadingRule => ({ pattern, isException: true });

/** In the languages after C, a line that looks like the start of a function and is not. */
const STATEMENT = not(/^\s*(?:if|for|while|do|switch|case|catch|return|throw|new)\b/);
/** A type or modifier, a name and an opening parenthesis, in a line that ends no statement. */
const FUNCTION = is(/^\s*([\w<][\w\s.,<>[\]?&]*\s[\w.<>]+\s*\([^;]*)$/);

/** The rules for each language that the `diff` attribute can name. Others get `plainHeading`. */
export const LANGUAGE_HEADINGS: ReadonlyMap<string, readonly HeadingRule[]> = new Map([
  ["ada", [
    not(/\b(?:is\s+new|renames)\b/i),
    is(/^\s*((?:procedure|function|package|task|protected)\s.*)/i),
  ]],
  ["bash", [
    is(/^\s*((?:function\s+)?\w+\s*\(\s*\)\s*(?:[{(]|\[\[|$).*)/),
    is(/^\s*(function\s+\w+\s+(?:[{(]|\[\[).*)/),
  ]],
  ["bibtex", [is(/@[a-z]+\s*\{?\s*[^\s,={}"#%]*/i)]],
  ["cpp", [not(/^\w+:\s*($|\/[/*])/), is(/^(?:::\s*)?[A-Za-z_].*/)]],
  ["csharp", [
    STATEMENT,
    not(/^\s*(?:else|foreach|using|lock|fixed)\b/),
    is(/^\s*((?:[a-z]+\s+)*(?:namespace|class|interface|struct|enum|record)\s.*)/),
    FUNCTION,
    // A property: a type and a name, with its accessors on the lines below.
    is(/^\s*(\w[\w.<>[\]?]*,?\s+[\w(][\w\s.,<>[\]?]*\{?)\s*$/),
  ]],
  ["css", [not(/[:;]\s*$/), is(/^[:[@.#]?\w.*/)]],
  ["dts", [not(/[;=]/), is(/^\s*((?:\/\s*\{|&?[A-Za-z_]).*)/)]],
  ["elixir", [is(/^\s*((?:def(?:p|module|macro|protocol|impl)?|test)\s.*)/)]],
  ["fortran", [
    not(/^(?:[c*]\s|\s*module\s+procedure\b)/i),
    is(/^\s*((?:[^!'"]*\s)?(?:program|module|subroutine|function|block\s+data)\s+[a-z].*)/i),
  ]],
  ["fountain", [is(/^(?:\.[^.]|(?:int|ext|est|int\.?\/ext|i\/e)[. ]).*/i)]],
  ["golang", [is(/^\s*((?:func|type\s.*(?:struct|interface)).*)/)]],
  ["html", [is(/^\s*(<h[1-6](?:\s.*)?>.*)/i)]],
  ["ini", [is(/^\s*\[[^\]]+\]/)]],
  ["java", [
    STATEMENT,
    is(/^\s*((?:[a-z-]+\s+)*(?:class|interface|enum|record)\s.*)/),
    FUNCTION,
  ]],
  ["kotlin", [is(/^\s*((?:[a-z]+\s+)*(?:fun|class|interface)\s.*)/)]],
  ["markdown", [is(/^ {0,3}#{1,6}[ \t].*/)]],
  ["matlab", [is(/^\s*((?:function|classdef)\s.*)/), is(/^(?:%%%?|##)\s.*/)]],
  ["objc", [
    STATEMENT,
    not(/^\s*else\b/),
    is(/^@(?:interface|implementation|protocol)\s.*/),
    is(/^\s*([-+]\s*\(.*\)\s*\w.*)/),
    is(/^\s*(\w[\w\s]*\s\w+\s*\([^;]*)$/),
  ]],
  ["pascal", [
    is(/^(?:class\s+)?(?:procedure|function|constructor|destructor)\b.*/),
    is(/^(?:interface|implementation|initialization|finalization)\b.*/),
    is(/^.*=\s*(?:class|record)\b.*/),
  ]],
  ["perl", [
    is(/^(?:package|=head\d)\s.*/),
    is(/^sub\s+[\w:']+\s*(\([^)]*\)\s*)?(?::[^;{]*)?(?:\{\s*)?(?:#.*)?$/),
    is(/^(BEGIN|END|INIT|CHECK|UNITCHECK|AUTOLOAD|DESTROY)\s*(?:\{\s*)?(?:#.*)?$/),
  ]],
  ["php", [
    is(
      /^\s*((?:(?:public|protected|private|static|abstract|final)\s+)*(?:function|class|interface|trait|enum).*)/,
    ),
  ]],
  ["python", [is(/^\s*((?:class|def|async\s+def)\s.*)/)]],
  ["r", [is(/^\s*([\w.]+\s*(?:<-|=)\s*function\b.*)/)]],
  ["ruby", [is(/^\s*((?:class|module|def)\s.*)/)]],
  ["rust", [
    is(
      /^\s*((?:pub(?:\(.+?\))?\s+)?(?:(?:async|const|unsafe|extern\s+".+?")\s+)?(?:fn|struct|enum|union|trait|impl|mod|macro_rules!)[\s<][^;]*)$/,
    ),
  ]],
  ["scheme", [
    is(/^\(.*/),
    is(/^\s*(\((?:def(?:ine|un|macro|struct|class|method)|library|module|struct|class)[-*+\s].*)/),
  ]],
  ["tex", [is(/^\\(?:part|chapter|(?:sub){0,2}section)\*?\{.*/)]],
]);
