// Random queries and documents, from grammars written as data.
//
//   {"path", 3, 0, "{step}/{path}"}    with weight 3 and no feature needed, a path is a step, "/" and a path
//
// Few names and few values make it likely that a query finds something in a document.
#include <algorithm>
#include <map>
#include <stdexcept>

#include "tests/agreement/generate.hpp"

namespace xsift::agreement {
namespace {

struct Production {
  std::string_view symbol;
  std::size_t weight;
  Features needs;
  std::string_view choices;  // equally likely, separated by '~'
};

// The first choice of a symbol's first production is taken once the text is long enough, and so must lead to
// an end.
const std::vector<Production> kProductions = {
    {"query", 12, 0, "{main}"},
    {"query", 2, 0, "count({main})~{main} | {main}"},
    {"query", 1, kKinds, "/ | {main}"},
    {"query", 5, kRpeq, "root.{r-path}~root.*.{r-path}~root._.{r-path}"},
    {"query", 1, kRpeq, "root.*.{r-path}.@x~root.{r-path} | root.{r-path}"},
    {"query", 1, kSets, "{main} intersect {main}~{main} except {main}~{main} is {main}"},
    {"query", 3, kValues, "{number}~{test}~sum({main})~boolean({main})"},
    {"query", 2, kFunctions, "{string}~name({main})~string({main})"},
    {"query", 1, kExtras, "distinct-values({main})~{aggregate}({main})~exists({main})"},
    {"main", 30, 0, "//{path}~//{path}~//{path}~/{path}~/*/{path}~{path}"},
    {"main", 1, kKinds, "/."},
    {"main", 3, kFilters, "({main}){qualifier}~({main} | {main})/{path}~({main}){qualifier}//{path}"},
    {"main", 2, kFilters | kPositions, "({main})[{position}]~({main})[{position}]/{path}"},
    {"main", 1, kSets | kFilters, "({main} intersect {main})/{path}~({main} except {main})/{path}"},

    {"path", 6, 0, "{step}"},
    {"path", 3, 0, "{leaf}~{leaf}~{leaf}{qualifier}"},
    {"path", 6, 0, "{step}/{path}~{step}//{path}"},
    {"path", 1, kAxes, "{leaf}/{other-axis}::{node-test}~{leaf}/../{path}"},
    {"step", 20, 0, "{name}~{name}{qualifier}~{name}{qualifier}~{name}"},
    {"step", 2, 0, "{name}{qualifier}{qualifier}~."},
    {"step", 6, 0, "{axis}::{node-test}~{axis}::{node-test}{qualifier}"},
    {"step", 12, kAxes,
     "{other-axis}::{node-test}~{other-axis}::{node-test}{qualifier}~{other-axis}::{name}~.."},
    {"step", 2, kGroups, "({path} | {path})~({path}){qualifier}~({path} | {path}){qualifier}"},
    {"step", 1, kGroups | kSets, "({path} intersect {path})~({path} except {path})"},
    {"leaf", 12, 0, "@{attribute}~@{attribute}~@*~attribute::{attribute}~text()~text()"},
    {"leaf", 3, kKinds, "{kind}~{kind}~@node()"},
    {"leaf", 1, kNamespaces | kAxes, "namespace::*~namespace::p"},
    {"axis", 1, 0, "child~descendant~descendant~descendant-or-self~self"},
    {"other-axis", 1, 0,
     "parent~ancestor~ancestor-or-self~following-sibling~preceding-sibling~following~preceding"},
    {"node-test", 8, 0, "{name}"},
    {"node-test", 1, 0, "text()"},
    {"node-test", 2, kKinds, "node()~{kind}"},
    {"kind", 1, 0, "node()~comment()~processing-instruction()~processing-instruction('t')"},
    {"name", 8, 0, "a~a~b~b~c~*~*"},
    {"name", 2, kNamespaces, "p:a~p:b~q:a~p:*"},
    {"name", 1, kNamespaces | kExtras, "*:a~*:b"},
    {"attribute", 6, 0, "x~x~y"},
    {"attribute", 1, kNamespaces, "p:x~p:*~xml:lang"},
    {"attribute", 1, kNamespaces | kExtras, "*:x"},

    {"qualifier", 6, 0, "[{test}]"},
    {"qualifier", 2, kPositions, "[{position}]"},
    {"position", 6, 0, "1~1~2~3~last()~last()~position() {relation} 2~position() {relation} last()"},
    {"position", 2, kValues,
     "last() - 1~position() mod 2 = 1~{number}~position() = {number}~position() = 1 or {test}"},
    {"test", 8, 0, "{nodes}"},
    {"test", 6, 0,
     "{test} and {test}~{test} or {test}~not({test})~not({test})~({test} or {test}) and {test}"},
    {"test", 6, 0,
     "{valued} {relation} {constant}~{valued} {relation} {constant}~{constant} {relation} {valued}"},
    {"test", 2, 0, "contains({valued}, {literal})~starts-with({valued}, {literal})"},
    {"test", 5, kValues,
     "{valued} {relation} {valued}~{number} {relation} {number}~{any} {relation} {any}~count({nodes}) "
     "{relation} {digit}~boolean({any})"},
    {"test", 3, kFunctions,
     "{string} {relation} {literal}~contains({string}, {string})~starts-with({string}, {string})~name() = "
     "'a'~{string} = {string}~true()~false()~lang('en')~{string}"},
    {"test", 1, kSets, "{nodes} is {nodes}"},
    {"test", 2, kExtras,
     "exists({nodes})~empty({nodes})~ends-with({valued}, {literal})~matches({valued}, "
     "{pattern})~distinct-values({nodes}) {relation} {constant}~{aggregate}({nodes}) {relation} {digit}"},
    {"nodes", 12, 0, "{path}~{path}~{path}~.//{path}"},
    {"nodes", 1, 0, "{path} | {path}"},
    {"nodes", 2, kAbsolute, "{main}"},
    {"nodes", 1, kFilters, "({nodes}){qualifier}~({nodes} | {nodes})/{path}"},
    {"nodes", 1, kSets, "{path} intersect {path}~{path} except {path}"},
    {"valued", 1, 0, ".~@{attribute}~text()~{nodes}~{nodes}"},
    {"relation", 1, 0, "=~=~=~!=~<~<=~>~>="},
    {"constant", 3, 0, "{digit}~{digit}~{literal}~{literal}~{literal}~1.5~-1"},
    {"digit", 1, 0, "1~1~2~2~0~3"},
    {"literal", 8, 0, "'1'~'1'~'2'~'x'~'x'~\"y\"~'xy'~''~'12'~' '~'é'~'<'"},
    {"literal", 1, kVariables, "$one~$word"},
    {"pattern", 1, 0, "'x'~'^[0-9]+$'~'^.$'~'(x|1)y?'"},
    {"any", 1, 0, "{constant}~{valued}~{valued}~{number}~({test})"},
    {"any", 1, kFunctions, "{string}"},
    {"number", 5, 0, "{digit}~{digit}~.5~count({nodes})~count({nodes})~sum({nodes})~number({any})~number()"},
    {"number", 3, 0, "{operand} {operator} {operand}~({number}) {operator} {operand}~-{operand}"},
    {"number", 2, kFunctions,
     "string-length({string})~string-length()~floor({any})~ceiling({any})~round({any})"},
    {"number", 1, kPositions, "position()~last()"},
    {"number", 1, kExtras, "abs({any})~{aggregate}({nodes})~count(distinct-values({nodes}))"},
    {"operand", 1, 0, "{digit}~{number}~{valued}"},
    {"operator", 1, 0, "+~-~*~div~mod"},
    {"aggregate", 1, 0, "min~max~avg"},
    {"string", 5, 0,
     "{literal}~string({valued})~string({valued})~string()~name()~name({nodes})~normalize-space()"},
    {"string", 5, 0,
     "concat({text}, {text})~concat({text}, '-', {text})~substring({text}, {digit})~substring({text}, "
     "{digit}, {digit})~substring-before({text}, {text})~substring-after({text}, "
     "{text})~normalize-space({text})~translate({text}, 'x1éx', 'Zü')"},
    {"string", 1, kValues, "string({any})~substring({text}, {number}, {number})"},
    {"string", 1, kNamespaces, "local-name()~local-name({nodes})~namespace-uri()~namespace-uri({nodes})"},
    {"string", 2, kExtras,
     "upper-case({text})~lower-case({text})~string-join({nodes}, ',')~string-join(distinct-values({nodes}), "
     "'')~replace({text}, {pattern}, '-')~replace({text}, '(.)(.)', '$2$1')"},
    {"text", 1, 0, "{valued}~{string}"},

    {"r-path", 1, 0, "{r-step}~{r-step}.{r-path}"},
    {"r-step", 12, 0, "{r-name}~{r-name}[{r-test}]"},
    {"r-step", 8, 0, "{r-name}{repeat}~{r-name}{repeat}~{r-name}{repeat}[{r-test}]~*~⋆"},
    {"r-step", 3, 0, "({r-path} | {r-path})~({r-path} | {r-path})[{r-test}]~({r-path})?"},
    {"r-step", 4, kClosures, "({r-path}){repeat}~({r-path} | {r-path}){repeat}~{r-name}[{r-test}]{repeat}"},
    {"r-step", 1, kSets, "({r-path} & {r-path})"},
    {"r-name", 8, 0, "a~a~b~b~c~_~_~\"a\""},
    {"r-name", 1, kNamespaces, "p:a"},
    {"repeat", 1, 0, "*~+~+~?"},
    {"r-test", 3, 0, "{r-path}~{r-valued}~{r-valued} {relation} {r-constant}"},
    {"r-test", 2, 0,
     "{r-test} and {r-test}~{r-test} or {r-test}~not({r-test})~({r-test} or {r-test}) and {r-test}"},
    {"r-valued", 1, 0, "{r-path}~@x~@y~{r-path}.@x"},
    {"r-constant", 1, 0, "{digit}~'1'~\"x\"~''~1.5"},

    {"twig", 8, 0, "//{t-step}~//{name}[{t-test}]~//{name}[{t-test}]~/{t-step}~count(//{t-step})"},
    {"t-step", 1, 0, "{name}~{name}~{name}[{t-test}]~{name}[{t-test}][{t-test}]"},
    {"t-path", 1, 0, "{t-step}~{t-step}~{t-step}/{t-path}~{t-step}//{t-path}"},
    {"t-test", 6, 0, "{t-path}~{t-path}~.//{t-path}~{t-test} and {t-test}"},
    {"t-test", 2, 0, "{t-path} = {constant}~.//{t-path} = {constant}~. = {constant}"},

    // Numbers are multiples of a power of two, so that a sum is the same in any order.
    {"document", 6, 0, "{element}"},
    {"document", 1, 0, "{aside}{element}~{element}\n{aside}~<?xml version=\"1.0\"?>\n{element}\n"},
    {"element", 12, 0,
     "<a{attributes}>{content}</a>~<b{attributes}>{content}</b>~<a{attributes}>{content}</"
     "a>~<b{attributes}>{content}</b>~<c{attributes}>{content}</c >"},
    {"element", 4, kNamespaces,
     "<p:a xmlns:p='urn:p'{attributes}>{content}</p:a>~<p:b{attributes}>{content}</p:b>~<q:a "
     "xmlns:q='urn:p'>{content}</q:a>~<a xmlns='urn:p'{attributes}>{content}</a>~<b "
     "xmlns=''>{content}</b>~<a xmlns:p='urn:q' p:x='1'>{content}</a>"},
    {"attributes", 12, 0,
     "~~~ x='{value}'~ x=\"{value}\"~ y='{value}'~ x='{value}' y='{value}'~ y = '{value}'\nx='{value}' "},
    {"attributes", 1, 0, " xml:lang='en-GB'~ xml:lang='de'"},
    {"attributes", 1, kNamespaces, " p:x='{value}' x='{value}'"},
    {"content", 1, 0,
     "~{data}~{child}~{child}{child}~{child}{child}~{child}{child}{child}~{child}{child}{child}{child}"},
    {"child", 1, 0, "{small}~{small}~{element}~{element}~{element}~{element}~{data}~{data}~{aside}"},
    {"small", 1, 0, "<a/>~<b/>~<c{attributes}/>~<a{attributes}>{data}</a>~<b{attributes}>{data}</b>"},
    {"data", 8, 0, "{value}"},
    {"data", 1, 0, "<![CDATA[x]]>~1<![CDATA[2]]>~<![CDATA[<&]]>y~x<![CDATA[]]>y~'\"~\n  "},
    {"value", 6, 0, "1~1~2~2~3~x~x~y~xy"},
    {"value", 3, 0, "~0~1.5~-1~ 2 ~ ~x y~é~😀~&lt;~&amp;>~&#49;~&#x78;~&quot;~\t\r\n~&#10;&#13;&#9;"},
    {"aside", 1, 0, "<!--x-->~<!--1-->~<!-- <a> -->~<!---->~<?t 1?>~<?u x ?>~<?t?>"},
    {"value", 1, kValues, "+2~5E-1 "},
};

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t at = 0; at <= text.size(); at += parts.back().size() + 1) {
    parts.push_back(text.substr(at, text.find(separator, at) - at));
  }
  return parts;
}

const std::vector<Production>& productions_of(std::string_view symbol) {
  static const auto kBySymbol = [] {
    std::map<std::string_view, std::vector<Production>> table;
    for (const Production& production : kProductions) table[production.symbol].push_back(production);
    return table;
  }();
  return kBySymbol.at(symbol);
}

struct Expansion {
  Generator& generator;
  Features features;
  std::size_t enough;  // bytes
  std::size_t deepest;
  std::string text;

  std::string_view choose(std::string_view symbol, bool finish) {
    const std::vector<Production>& productions = productions_of(symbol);
    const bool is_word = productions[0].choices.find('{') == std::string_view::npos;
    if (finish && !is_word) return split(productions[0].choices, '~')[0];
    std::vector<std::string_view> urn;
    for (const Production& production : productions) {
      if ((production.needs & ~features) == 0) urn.insert(urn.end(), production.weight, production.choices);
    }
    const std::vector<std::string_view> choices = split(urn[generator.below(urn.size())], '~');
    return choices[generator.below(choices.size())];
  }

  void expand(std::string_view symbol, std::size_t depth = 0) {
    std::string_view rest = choose(symbol, text.size() > enough || depth > deepest);
    for (std::size_t open = rest.find('{'); open != std::string_view::npos; open = rest.find('{')) {
      const std::size_t close = rest.find('}');
      text += rest.substr(0, open);
      expand(rest.substr(open + 1, close - open - 1), depth + 1);
      rest.remove_prefix(close + 1);
    }
    text += rest;
  }
};

}  // namespace

Features parse_features(std::string_view list) {
  static const std::map<std::string_view, Features> kNames = {{"none", 0},
                                                              {"core", kCore},
                                                              {"standard", kStandard},
                                                              {"all", kAll},
                                                              {"rpeq", kRpeq},
                                                              {"kinds", kKinds},
                                                              {"closures", kClosures},
                                                              {"axes", kAxes},
                                                              {"positions", kPositions},
                                                              {"filters", kFilters},
                                                              {"values", kValues},
                                                              {"functions", kFunctions},
                                                              {"absolute", kAbsolute},
                                                              {"variables", kVariables},
                                                              {"namespaces", kNamespaces},
                                                              {"strict", kStrict},
                                                              {"sets", kSets},
                                                              {"groups", kGroups},
                                                              {"extras", kExtras},
                                                              {"twigs", kTwigs}};
  Features features = 0;
  for (const std::string_view word : split(list, ',')) {
    const bool without = word.starts_with('-');
    const auto found = kNames.find(word.substr(without ? 1 : 0));
    if (found == kNames.end()) {
      std::string message = "unknown feature '" + std::string(word) + "'; choose from";
      for (const auto& entry : kNames) message.append(" ").append(entry.first);
      throw std::invalid_argument(message);
    }
    features = without ? features & ~found->second : features | found->second;
  }
  return features;
}

std::string Generator::query() {
  Expansion expansion{*this, features_, 10 + below(70), 14};
  expansion.expand((features_ & kTwigs) != 0 ? "twig" : "query");
  return expansion.text;
}

std::string Generator::document() {
  Expansion expansion{*this, features_, 60 + below(400), 10 + below(16)};
  const std::size_t least = below(8) == 0 ? 1 : 80;
  while (expansion.text.size() < least) {
    expansion.text.clear();
    expansion.expand("document");
  }
  std::string& xml = expansion.text;
  if ((features_ & kNamespaces) != 0) {
    // The top element binds the prefix that is used at will below it.
    std::size_t tag = xml.find('<');
    while (xml[tag + 1] == '?' || xml[tag + 1] == '!')
      tag = xml.find('<', xml.find(xml[tag + 1] == '?' ? "?>" : "-->", tag));
    const std::size_t name_end = xml.find_first_of(" >", tag);
    if (xml.compare(name_end, 9, " xmlns:p=") != 0) xml.insert(name_end, " xmlns:p='urn:p'");
  }
  return xml;
}

Options Generator::options() {
  Options options;
  options.strict = (features_ & kStrict) != 0 && below(3) == 0;
  if ((features_ & kVariables) != 0) options.variables = {{"one", "1"}, {"word", "x"}};
  if ((features_ & kNamespaces) != 0) {
    if (options.strict || below(2) == 0) options.namespaces = {{"p", "urn:p"}, {"q", "urn:q"}};
    if (below(6) == 0) options.namespaces[""] = "urn:p";
  }
  return options;
}

}  // namespace xsift::agreement
