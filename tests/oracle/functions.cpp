// The function library: section 4 of XPath 1.0, then our additions.
#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <locale>
#include <map>
#include <numeric>

#include "tests/oracle/characters.hpp"
#include "tests/oracle/values.hpp"

namespace xsift::oracle {
namespace {

// One call's arguments. An argument that is left out stands for the context node.
struct Call {
  const std::vector<Value>& args;
  const Context& context;
  const World& world;

  [[nodiscard]] bool has(std::size_t i) const { return i < args.size(); }
  [[nodiscard]] Value arg(std::size_t i) const { return has(i) ? args[i] : Nodes{context.node}; }
  [[nodiscard]] std::string string(std::size_t i) const { return world.string(arg(i)); }
  [[nodiscard]] double number(std::size_t i) const { return world.number(arg(i)); }

  [[nodiscard]] Node named() const {
    const Nodes set = World::nodes(arg(0));
    return set.empty() ? Node{} : world.document[world.first(set)];
  }

  [[nodiscard]] Strings sequence() const {
    if (!World::is_sequence(args[0])) throw Refusal("a node-set is needed");
    return world.strings(args[0]);
  }

  // The same, for a function whose result shows the order.
  [[nodiscard]] Strings ordered_sequence() const {
    if (world.corners.namespace_nodes) world.corners.namespace_order = true;
    return sequence();
  }

  [[nodiscard]] std::vector<double> numbers() const {
    std::vector<double> list;
    for (const std::string& text : sequence()) list.push_back(world.number(text));
    return list;
  }
};

double round_half_up(double x) {
  const double below = std::floor(x);
  return std::copysign(x - below >= 0.5 ? below + 1 : below, x);
}

double total(const std::vector<double>& numbers) {
  return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

Strings words(const std::string& text) {
  Strings list;
  for (std::size_t at = text.find_first_not_of(kSpaces); at != std::string::npos;) {
    const std::size_t end = text.find_first_of(kSpaces, at);
    list.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(kSpaces, end);
  }
  return list;
}

std::string joined(const Strings& list, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < list.size(); ++i) text += (i == 0 ? "" : separator) + list[i];
  return text;
}

std::string in_case(const std::string& text, bool upper) {
  static const std::locale kUnicode("C.UTF-8");
  std::u32string characters = to_characters(text);
  for (char32_t& c : characters) {
    const auto wide = static_cast<wchar_t>(c);
    c = static_cast<char32_t>(upper ? std::toupper(wide, kUnicode) : std::tolower(wide, kUnicode));
  }
  return to_utf8(characters);
}

Value id(const Call& c) {
  Nodes found;
  for (const std::string& word : words(joined(c.world.strings(c.args[0]), " "))) {
    if (c.world.document.ids().contains(word)) found.push_back(c.world.document.ids().at(word));
  }
  return in_document_order(found);
}

Value concat(const Call& c) {
  std::string text;
  for (const Value& arg : c.args) text += c.world.string(arg);
  return text;
}

Value substring_before(const Call& c) {
  const std::size_t at = c.string(0).find(c.string(1));
  return at == std::string::npos ? "" : c.string(0).substr(0, at);
}

Value substring_after(const Call& c) {
  const std::size_t at = c.string(0).find(c.string(1));
  return at == std::string::npos ? "" : c.string(0).substr(at + c.string(1).size());
}

Value substring(const Call& c) {
  const double from = round_half_up(c.number(1));
  const double to = c.has(2) ? from + round_half_up(c.number(2)) : HUGE_VAL;
  std::u32string kept;
  double position = 0;
  for (const char32_t character : to_characters(c.string(0))) {
    position += 1;
    if (position >= from && position < to) kept += character;
  }
  return to_utf8(kept);
}

Value translate(const Call& c) {
  const std::u32string from = to_characters(c.string(1));
  const std::u32string to = to_characters(c.string(2));
  std::u32string result;
  for (const char32_t character : to_characters(c.string(0))) {
    const std::size_t at = from.find(character);
    if (at == std::u32string::npos) result += character;
    if (at < to.size()) result += to[at];
  }
  return to_utf8(result);
}

Value lang(const Call& c) {
  const Document& document = c.world.document;
  for (NodeId at = c.context.node; at != kRoot; at = document[at].parent) {
    for (const NodeId attribute : document[at].attributes) {
      if (document[attribute].name() != "xml:lang") continue;
      return in_case(document[attribute].value + "-", false).starts_with(in_case(c.string(0) + "-", false));
    }
  }
  return false;
}

Value aggregate(const Call& c, double (*of)(const std::vector<double>&)) {
  const std::vector<double> numbers = c.numbers();
  if (numbers.empty()) return Nodes{};
  if (std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); }))
    return std::nan("");
  return of(numbers);
}

// Unless the rules are strict, values of which none is a number are compared as text.
Value extreme(const Call& c, bool greatest) {
  Strings texts = c.sequence();
  const std::vector<double> numbers = c.numbers();
  if (!texts.empty() && !c.world.options.strict &&
      std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); })) {
    std::sort(texts.begin(), texts.end());
    return greatest ? texts.back() : texts.front();
  }
  if (greatest) return aggregate(c, [](const std::vector<double>& all) { return std::ranges::max(all); });
  return aggregate(c, [](const std::vector<double>& all) { return std::ranges::min(all); });
}

double mean(const std::vector<double>& numbers) {
  return total(numbers) / static_cast<double>(numbers.size());
}

Value distinct_values(const Call& c) {
  Strings distinct;
  for (const std::string& text : c.ordered_sequence()) {
    if (std::find(distinct.begin(), distinct.end(), text) == distinct.end()) distinct.push_back(text);
  }
  return distinct;
}

// Without the flag s, XPath's dot leaves out the carriage return as well as the line feed.
std::string flagged_pattern(const Call& c, std::size_t flags) {
  const std::string given = c.has(flags) ? c.string(flags) : "";
  std::string pattern = given.empty() ? "" : "(?" + given + ")";
  bool escaped = false;
  bool in_class = false;
  for (const char byte : c.string(1)) {
    const bool is_dot = byte == '.' && !escaped && !in_class && given.find('s') == std::string::npos;
    pattern += is_dot ? "[^\\n\\r]" : std::string(1, byte);
    if (!escaped && (byte == '[' || byte == ']')) in_class = byte == '[';
    escaped = !escaped && byte == '\\';
  }
  return pattern;
}

Value matches(const Call& c) {
  const RE2 pattern(flagged_pattern(c, 2), RE2::Quiet);
  if (!pattern.ok()) throw Refusal(pattern.error());
  return RE2::PartialMatch(c.string(0), pattern);
}

// The replacement is written as in XPath 2.0: $1 is a group, and \$ and \\ are the characters.
Value replace(const Call& c) {
  const RE2 pattern(flagged_pattern(c, 3), RE2::Quiet);
  const std::string written = c.string(2);
  std::string rewrite;
  for (std::size_t i = 0; i < written.size(); ++i) {
    if (written[i] == '\\' && i + 1 < written.size()) {
      rewrite += written[++i] == '$' ? "$" : "\\" + written.substr(i, 1);
    } else {
      rewrite += written[i] == '$' ? '\\' : written[i];
    }
  }
  std::string error = pattern.error();
  if (!pattern.ok() || !pattern.CheckRewriteString(rewrite, &error)) throw Refusal(error);
  std::string text = c.string(0);
  RE2::GlobalReplace(&text, pattern, rewrite);
  return text;
}

struct Function {
  std::size_t fewest;
  std::size_t most;
  Value (*body)(const Call&);
};

const std::map<std::string, Function>& library() {
  using C = const Call&;
  static const std::map<std::string, Function> kLibrary = {
      {"last", {0, 0, [](C c) -> Value { return static_cast<double>(c.context.size); }}},
      {"position", {0, 0, [](C c) -> Value { return static_cast<double>(c.context.position); }}},
      {"count", {1, 1, [](C c) -> Value { return static_cast<double>(c.sequence().size()); }}},
      {"id", {1, 1, id}},
      {"local-name", {0, 1, [](C c) -> Value { return c.named().local; }}},
      {"namespace-uri", {0, 1, [](C c) -> Value { return c.named().uri; }}},
      {"name", {0, 1, [](C c) -> Value { return c.named().name(); }}},
      {"string", {0, 1, [](C c) -> Value { return c.string(0); }}},
      {"concat", {2, SIZE_MAX, concat}},
      {"starts-with", {2, 2, [](C c) -> Value { return c.string(0).starts_with(c.string(1)); }}},
      {"contains", {2, 2, [](C c) -> Value { return c.string(0).find(c.string(1)) != std::string::npos; }}},
      {"substring-before", {2, 2, substring_before}},
      {"substring-after", {2, 2, substring_after}},
      {"substring", {2, 3, substring}},
      {"string-length",
       {0, 1, [](C c) -> Value { return static_cast<double>(to_characters(c.string(0)).size()); }}},
      {"normalize-space", {0, 1, [](C c) -> Value { return joined(words(c.string(0)), " "); }}},
      {"translate", {3, 3, translate}},
      {"boolean", {1, 1, [](C c) -> Value { return World::boolean(c.args[0]); }}},
      {"not", {1, 1, [](C c) -> Value { return !World::boolean(c.args[0]); }}},
      {"true", {0, 0, [](C) -> Value { return true; }}},
      {"false", {0, 0, [](C) -> Value { return false; }}},
      {"lang", {1, 1, lang}},
      {"number", {0, 1, [](C c) -> Value { return c.number(0); }}},
      {"sum", {1, 1, [](C c) -> Value { return total(c.numbers()); }}},
      {"floor", {1, 1, [](C c) -> Value { return std::floor(c.number(0)); }}},
      {"ceiling", {1, 1, [](C c) -> Value { return std::ceil(c.number(0)); }}},
      {"round", {1, 1, [](C c) -> Value { return round_half_up(c.number(0)); }}},

      {"min", {1, 1, [](C c) { return extreme(c, false); }}},
      {"max", {1, 1, [](C c) { return extreme(c, true); }}},
      {"avg", {1, 1, [](C c) { return aggregate(c, mean); }}},
      {"abs", {1, 1, [](C c) -> Value { return std::abs(c.number(0)); }}},
      {"exists", {1, 1, [](C c) -> Value { return !c.world.strings(c.args[0]).empty(); }}},
      {"empty", {1, 1, [](C c) -> Value { return c.world.strings(c.args[0]).empty(); }}},
      {"ends-with", {2, 2, [](C c) -> Value { return c.string(0).ends_with(c.string(1)); }}},
      {"lower-case", {1, 1, [](C c) -> Value { return in_case(c.string(0), false); }}},
      {"upper-case", {1, 1, [](C c) -> Value { return in_case(c.string(0), true); }}},
      {"string-join",
       {1, 2, [](C c) -> Value { return joined(c.ordered_sequence(), c.has(1) ? c.string(1) : ""); }}},
      {"distinct-values", {1, 1, distinct_values}},
      {"matches", {2, 3, matches}},
      {"replace", {3, 4, replace}},
  };
  return kLibrary;
}

}  // namespace

Value call(const std::string& name, const std::vector<Value>& args, const Context& context,
           const World& world) {
  const auto found = library().find(name);
  if (found == library().end()) throw Refusal("unknown function " + name);
  const Function& function = found->second;
  if (args.size() < function.fewest || args.size() > function.most)
    throw Refusal("wrong arguments for " + name);
  return function.body({args, context, world});
}

}  // namespace xsift::oracle
