// Random subscriptions, documents and windows give what nested loops give, with and without each
// optimisation. XSIFT_SUBSCRIPTION_CASES sets the number of cases; a case's seed is its number.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <random>

#include "messaging/pubsub/broker_core.hpp"
#include "tests/messaging/naive.hpp"
#include "xsift/xsift.hpp"

namespace xsift::naive {
namespace {

using std::chrono::milliseconds;
using Words = std::vector<std::string>;

constexpr const char* kProlog =
    "declare function local:same($a, $b) { $a = $b }; declare function local:width($n) { count($n/*) }; ";

// A subscription is added, or removed, or else a document arrives.
struct Event {
  std::string name{};
  std::optional<Subscription> added{};
  std::string type{};
  std::string xml{};
  std::uint64_t number = 0;  // a subscription's first document
  milliseconds time{0};
  bool quiet = false;
};

struct Scenario {
  Windows windows;
  std::string training;
  std::size_t trained_at = 0;
  std::vector<Event> events;
};

// Few names, values and paths, so that joins succeed and subscriptions share their parts. Each statement
// draws at most once, or in a braced list, since compilers order the operands of `+` differently.
class Generator {
 public:
  explicit Generator(unsigned seed) : random_(seed) {
    paths_.push_back(any({"//a", "//b", "/d/*", "/*//a"}));
    for (int i = 0; i < 3; ++i) paths_.push_back(path());
  }

  Scenario scenario(std::size_t documents) {
    Scenario out;
    out.windows.size = window();
    for (const std::string& type : types_)
      if (one_in(4)) out.windows.by_type[type] = window();
    const std::size_t training = below(3);  // none, like the stream, or unlike it
    for (int i = 0; training != 0 && i < 5; ++i)
      out.training += training == 1 ? element("d", 0) : "<d><z><a><z/><b k='1'/></a></z></d>";
    out.trained_at = below(2) * 20;
    for (int i = 0; i < 15; ++i) out.events.push_back({"s" + std::to_string(i), subscription()});
    std::uint64_t number = 0;
    milliseconds time{10};
    Words skewed = types_;
    for (std::size_t i = 0; i < documents; ++i) {
      if (i % 130 == 0) std::rotate(skewed.begin(), skewed.begin() + 1 + below(3), skewed.end());
      if (one_in(documents / 5)) out.events.push_back(change(number));
      Event& event = out.events.emplace_back();
      event.type = skewed[one_in(2) ? 0 : below(4)];
      event.xml = element("d", 0);
      event.number = number += one_in(10) ? 3 : 1;
      time += milliseconds(below(4));
      event.time = one_in(10) ? time - milliseconds(5) : time;
      event.quiet = one_in(20);
    }
    return out;
  }

 private:
  std::size_t below(std::size_t limit) { return random_() % limit; }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  std::string any(const Words& words) { return words[below(words.size())]; }
  static std::string glue(const Words& words) {
    std::string text;
    for (const std::string& word : words) text += word;
    return text;
  }

  WindowSize window() {
    if (one_in(3)) return milliseconds(1 + below(7));
    return std::uint64_t{1 + below(3)};
  }

  Event change(std::uint64_t number) {
    Event event{"s" + std::to_string(below(15))};
    if (!one_in(3)) event.added = subscription();
    if (one_in(4)) event.number = number + below(5);
    return event;
  }

  std::string value() { return any({"1", "1", "1", "2", "2", "2", "2.0", "3", "x"}); }

  std::string element(const std::string& name, int depth) {
    const std::string start = one_in(2) ? "<" + name : "<" + name + " k=\"" + value() + "\"";
    std::string content;
    const std::size_t children = depth == 0 ? 2 + below(3) : depth < 3 && one_in(3) ? 1 + below(2) : 0;
    if (one_in(8) == (children != 0)) content = value();
    for (std::size_t i = 0; i < children; ++i) content += element(any({"a", "a", "b", "b", "c"}), depth + 1);
    if (children != 0 && one_in(8)) content += value();
    return content.empty() ? start + "/>" : start + ">" + content + "</" + name + ">";
  }

  std::string path() {
    if (one_in(8))
      return any({"/*", "/d", "//a[b]", "//*[@k=2]", "/d/*[1]", "//b/..", "/d/*[last()]", "//a[.='1']"});
    return glue(
        {any({"//", "//", "//", "/d/", "/*//", "//*/", "//a//"}), any({"a", "a", "b", "b", "c", "*"})});
  }

  std::string step() {
    return any({"/a", "/b", "/*", "//b", "//a", "/@k", "/text()", "/..", "/../*", "//@k"});
  }
  std::string constant() { return any({"'1'", "\"2\"", "'2.0'", "'x'", "''", "1", "2", "2"}); }
  std::string variable() { return "$" + any(bound_); }
  std::string operand() { return glue({variable(), one_in(2) ? "" : step()}); }

  std::string whole() {
    if (query_.wholes.size() < 3) query_.wholes.push_back({any(types_), any(paths_)});
    return "$W" + std::to_string(query_.wholes.size() - 1);
  }

  // A condition that XPath 1.0 must spell in another way.
  std::string xquery_condition() {
    const std::string a = operand();
    const std::string b = one_in(5) ? whole() : operand();
    const std::string v = variable();
    const std::string w = variable();
    const auto day = [](const std::string& node) { return node + "/xs:date('2020-01-0' || count(*) + 1)"; };
    switch (below(12)) {
      case 0: return spelled("some $q in " + a + " satisfies $q = " + b, a + " = " + b);
      case 1:
        return spelled("every $q in " + a + " satisfies $q = " + b, "not((" + a + ")[not(. = " + b + ")])");
      case 2:
        return spelled("string(" + a + ") eq string(" + w + ")", "string(" + a + ") = string(" + w + ")");
      case 3:
        return spelled(a + " || " + w + " = ('11', '12')",
                       "concat(" + a + ", " + w + ") = '11' or concat(" + a + ", " + w + ") = '12'");
      case 4: return spelled(v + "/xs:decimal(count(*)) * 0.1 + 0.2 eq 0.3", "count(" + v + "/*) = 1");
      case 5: return spelled(day(v) + " < " + day(w), "count(" + v + "/*) < count(" + w + "/*)");
      case 6: return spelled(a + " ! string() = " + b, a + " = " + b);
      case 7: query_.prolog = kProlog; return spelled("local:same(" + a + ", " + b + ")", a + " = " + b);
      case 8:
        query_.prolog = kProlog;
        return spelled("local:width(" + v + ") = count(" + b + ")", "count(" + v + "/*) = count(" + b + ")");
      case 9: {
        const std::string window = whole();
        return spelled("some $q in " + window + " satisfies $q/@k = 2", window + "/@k = 2");
      }
      case 10:
        return spelled("count(for $q in " + v + "/* group by $g := name($q) return $g) > 1",
                       "boolean(" + v + "/*[name() != name(../*[1])])");
      default:
        return spelled("switch (string(" + a + ")) case '1' return " + b + " = 1 default return false()",
                       "string(" + a + ") = '1' and " + b + " = 1");
    }
  }

  // A quantifier may follow paths from its variable only where the whole `where` depends on it.
  std::string quantifier() {
    const std::string v = variable();
    const std::string b = operand();
    return one_in(2)
               ? spelled("some $q in " + v + "/* satisfies $q/@k = " + b, v + "/*/@k = " + b)
               : spelled("some $q in " + v + "/*, $r in $q/* satisfies $r/@k != " + b, v + "/*/*/@k != " + b);
  }

  std::string condition(int depth) {
    if (one_in(4)) return xquery_condition();
    switch (below(depth < 2 ? 16 : 11)) {
      case 0: return glue({operand(), " = ", constant()});
      case 1: return glue({constant(), any({" = ", " != "}), operand()});
      case 2: return glue({operand(), " != ", operand()});
      case 3: return glue({"number(", operand(), ") < ", operand()});
      case 4: return glue({variable(), " is ", variable()});
      case 5: return glue({operand(), " = ", whole()});
      case 6:
        return any({glue({"contains(", operand(), ", ", operand(), ")"}), "count(" + whole() + ") > 1",
                    glue({"name(", variable(), ") = name(", variable(), ")"}), operand()});
      case 7: return lets_.empty() ? operand() + " < 3" : glue({"$", any(lets_), " = ", operand()});
      case 11: return "not(" + condition(depth + 1) + ")";
      case 12:
      case 13: return glue({"(", condition(depth + 1), " or ", condition(depth + 1), ")"});
      case 14:
      case 15: return glue({condition(depth + 1), " and ", condition(depth + 1)});
      default: return glue({operand(), " = ", operand()});
    }
  }

  Item item() {
    switch (below(14)) {
      case 4: return {.expression = operand(), .each = any({"name()", "string(@k)", "count(*)", "'hit'"})};
      case 5: return {.expression = operand(), .each = "concat(., " + operand() + ")"};
      case 6: return {.expression = whole(), .each = "string(@k)"};
      case 7: return {positions_.empty() ? "'hit'" : "$" + any(positions_)};
      case 0: return {glue({any({"count(", "string(", "name("}), operand(), ")"})};
      case 1: return {variable() + "/self::*", "string(" + operand() + ")"};
      case 2: return {one_in(2) ? whole() : "count(" + whole() + ")"};
      case 3: return {lets_.empty() ? "'hit'" : "$" + any(lets_)};
      default: return {operand()};
    }
  }

  void add_for(const std::string& type, const std::string& expression) {
    bound_.push_back("v" + std::to_string(bound_.size()));
    query_.clauses.push_back({bound_.back(), type, expression});
  }

  // The paper's form: a chain of equal values, perhaps a constant, and one variable returned.
  void chain() {
    const std::size_t length = 2 + below(2);
    const std::size_t first = below(4);
    const std::size_t stride = one_in(6) ? 2 : 1;
    for (std::size_t i = 0; i < length; ++i) {
      add_for(types_[(first + i * stride) % 4],
              glue({paths_[one_in(2) ? 0 : below(3)], one_in(10) ? "/@k" : ""}));
      if (i > 0) query_.where += glue({i > 1 ? " and $" : "$", bound_[i - 1], " = $", bound_[i]});
    }
    if (one_in(3))
      query_.where += glue({" and ", variable(), any({"", "/text()", "/@k"}), " = ", constant()});
    query_.items = {{variable()}};
  }

  void general() {
    for (std::size_t i = 1 + below(3); i > 0; --i) {
      if (!bound_.empty() && one_in(3)) {
        add_for("", glue({variable(), step()}));
        if (one_in(2)) query_.clauses.back().position = positions_.emplace_back("n" + bound_.back());
      } else {
        const std::string type = any(types_);
        const bool qualified = !bound_.empty() && one_in(4);
        add_for(type, qualified ? glue({"//", any({"a", "*"}), "[", any({".", "@k"}), " = ", operand(), "]"})
                                : any(paths_));
      }
      if (!one_in(4)) continue;
      const std::string expression = any({operand(), whole(), "count(" + operand() + ")"});
      lets_.push_back("l" + std::to_string(lets_.size()));
      query_.clauses.push_back({lets_.back(), "", expression, true});
    }
    if (!one_in(6)) query_.where = condition(0);
    if (one_in(6)) query_.where = glue({quantifier(), one_in(3) ? " and " + condition(1) : ""});
    query_.items = {item()};
    if (one_in(5)) query_.items.push_back(item());
  }

  Subscription subscription() {
    query_ = {};
    bound_.clear();
    lets_.clear();
    positions_.clear();
    const std::size_t form = below(20);
    if (form < 2) {
      const std::string nodes = glue({any(paths_), one_in(2) ? "" : step()});
      query_.xpath =
          any({nodes, nodes, nodes, "count(" + nodes + ")", nodes + " = 2", "string(" + nodes + ")"});
    } else if (form == 2) {
      query_.clauses = {{"l", "", whole(), true}};
      query_.items = {{any({"$l", "count($l)"})}};
    } else if (form < 11) {
      chain();
    } else {
      general();
    }
    return query_;
  }

  std::mt19937 random_;
  Words types_{"p", "q", "r", "s"};
  Words paths_;
  Subscription query_;  // the one being made, with its variables
  Words bound_;
  Words lets_;
  Words positions_;
};

using Reports = std::vector<Report>;

std::vector<Reports> expected_of(const Scenario& scenario) {
  Evaluator oracle(scenario.windows);
  std::vector<Reports> expected;
  for (const Event& event : scenario.events) {
    Reports reports;
    if (event.added) {
      oracle.subscribe(event.name, *event.added, event.number);
    } else if (event.xml.empty()) {
      oracle.unsubscribe(event.name);
    } else {
      reports = oracle.publish(event.type, event.xml, event.number, event.time);
    }
    expected.push_back(event.quiet ? Reports{} : std::move(reports));
  }
  return expected;
}

// What one subscription reported, or with no name, which did.
std::string shown(const Reports& reports, const std::string& name) {
  std::string text;
  for (const Report& report : reports) {
    if (name.empty()) text += " " + report.subscription;
    if (report.subscription != name) continue;
    for (const auto& [kind, content] : report.results)
      text += " " + std::to_string(static_cast<int>(kind)) + ":" + content;
  }
  return text;
}

// The first difference from the oracle in words, or nothing.
std::string difference(const Scenario& scenario, const std::vector<Reports>& expected,
                       const pubsub::Optimisations& optimisations) {
  Reports found;
  const auto collect = [&](const Notification& notification) {
    found.push_back({std::string(notification.subscription), {}});
    for (const auto& result : notification.results)
      found.back().results.emplace_back(result.kind, result.content);
  };
  pubsub::BrokerCore exchange(collect, scenario.windows, {}, optimisations);
  std::map<std::string, std::string> queries;
  for (std::size_t i = 0; i < scenario.events.size(); ++i) {
    const Event& event = scenario.events[i];
    if (i == scenario.trained_at && !scenario.training.empty())
      exchange.train(Input::from_memory(scenario.training));
    found.clear();
    try {
      if (event.added) {
        exchange.subscribe(event.name, queries[event.name] = event.added->text(), event.number);
      } else if (event.xml.empty()) {
        exchange.unsubscribe(event.name);
      } else {
        exchange.publish({event.type, event.xml, event.number, event.time, event.quiet});
      }
    } catch (const Error& error) {
      return (event.added ? queries[event.name] : event.xml) + "\n  throws " + error.what();
    }
    if (found == expected[i]) continue;
    queries[""] = "the order of the notifications";
    const auto culprit = std::find_if(queries.rbegin(), queries.rend(), [&](const auto& query) {
      return shown(found, query.first) != shown(expected[i], query.first);
    });
    std::string text = "they differ";
    if (culprit != queries.rend()) {
      text = culprit->second + "\n  found   " + shown(found, culprit->first) + "\n  expected" +
             shown(expected[i], culprit->first);
    }
    for (std::size_t j = i - std::min<std::size_t>(i, 7); j <= i; ++j) {
      const Event& each = scenario.events[j];
      text += "\n  " + (each.xml.empty() ? "a change of " + each.name : each.type + " " + each.xml);
    }
    return text;
  }
  return {};
}

TEST(Subscriptions, AgreeWithNestedLoopsWithAndWithoutEachOptimisation) {
  const std::vector<std::pair<std::string, pubsub::Optimisations>> settings = {
      {"no optimisation", {false, false, false, false, false}},
      {"all optimisations", {}},
      {"no normalisation", {.normalisation = false}},
      {"no join tree", {.join_tree = false}},
      {"no constraint table", {.constraint_table = false}},
      {"no reordering", {.reordering = false}},
      {"no buffer pool", {.buffer_pool = false}},
  };
  const char* asked = std::getenv("XSIFT_SUBSCRIPTION_CASES");
  const unsigned cases = asked != nullptr ? std::stoul(asked) : 30;
  std::size_t documents = 0;
  std::size_t notifications = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    // Only a long run lets the frequencies reorder the joins.
    const std::size_t length = seed % 10 == 9 ? 400 : 25;
    const Scenario scenario = Generator(seed).scenario(length);
    const std::vector<Reports> expected = expected_of(scenario);
    documents += length;
    for (const Reports& reports : expected) notifications += reports.size();
    for (const auto& [name, optimisations] : settings) {
      const std::string text = difference(scenario, expected, optimisations);
      if (text.empty()) continue;
      ADD_FAILURE() << "seed " << seed << ", " << name << ": " << text;
      break;
    }
  }
  // There are about 15 subscriptions, of which half mention a document's type.
  EXPECT_GT(notifications, 2 * documents);
}

}  // namespace
}  // namespace xsift::naive
