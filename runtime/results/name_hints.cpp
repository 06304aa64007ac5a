#include "runtime/results/name_hints.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "base/unicode.hpp"
#include "base/wording.hpp"
#include "runtime/values/strings.hpp"
#include "xml/cursor.hpp"
#include "xml/events/first_use.hpp"

namespace xsift::runtime {
namespace {

// Each new name of the input is compared with each of the query, so large sets of queries go without.
constexpr std::size_t kMostSpellChecked = 64;

std::string name_in_hint(const compiler::NodeTest& test) {
  return to_string(limited(test, compiler::kElement | compiler::kAttribute));
}

const compiler::Expr& selection_of(const compiler::CompiledQuery& query) {
  return query.contexts ? *query.contexts : *query.expr;
}

bool is_child_element(const compiler::Expr& step) {
  return step.op == compiler::Expr::Op::step && step.axis == compiler::Axis::child &&
         step.test.kinds == compiler::kElement && step.test.local;
}

const compiler::Expr& first_step(const compiler::Expr& path) {
  using Op = compiler::Expr::Op;
  const compiler::Expr* step = &path;
  while (step->op == Op::filter || step->op == Op::path)
    step = &step->args[step->op == Op::path && step->args[0].op == Op::root && step->args.size() > 1 ? 1 : 0];
  return *step;
}

const compiler::Expr& last_step(const compiler::Expr& path) {
  using Op = compiler::Expr::Op;
  const compiler::Expr* step = &path;
  while (step->op == Op::filter || step->op == Op::path)
    step = step->op == Op::path ? &step->args.back() : &step->args.front();
  return *step;
}

}  // namespace

// Short names, and those that differ in a digit, are often alike by design.
bool is_misspelling(std::string_view wanted, std::string_view found) {
  constexpr std::size_t kShortest = 4;
  if (wanted.size() < found.size()) std::swap(wanted, found);
  if (wanted.size() < kShortest || wanted.size() > found.size() + 1 || wanted == found) return false;
  const auto at = static_cast<std::size_t>(std::ranges::mismatch(wanted, found).in1 - wanted.begin());
  if (is_digit(wanted[at]) || byte_of(wanted[at]) >= 0x80) return false;
  if (wanted.size() > found.size()) return wanted.substr(at + 1) == found.substr(at);
  if (wanted.substr(at + 1) == found.substr(at + 1)) return !is_digit(found[at]);
  return wanted[at] == found[at + 1] && wanted[at + 1] == found[at] &&
         wanted.substr(at + 2) == found.substr(at + 2);
}

NameHints::NameHints(const compiler::Plan& plan) : plan_(&plan) {
  std::set<compiler::NodeTest> known;
  for (const compiler::Transducer& transducer : plan.transducers) {
    const auto* test = std::get_if<compiler::NodeTest>(&transducer.detail);
    if (test == nullptr || !test->local || (test->kinds & (compiler::kElement | compiler::kAttribute)) == 0)
      continue;
    if (!known.insert(*test).second) continue;
    by_folded_name_.emplace(lower_case(*test->local), wanted_.size());
    wanted_.push_back({test, lower_case(*test->local)});
  }
}

void NameHints::saw(const xml::Name& name, xml::Cursor* cursor) {
  const std::string folded = lower_case(name.local());
  const bool is_attribute = first_use(name) == xml::FirstUse::attribute;
  const auto note = [&](Sighting& first) {
    if (!first.name.empty()) return;
    first = {std::string(name.qualified), is_attribute};
    if (cursor == nullptr || is_attribute || cursor->depth() == 0) return;
    first.is_nested = true;
    first.uri = cursor->uri_of(name.prefix());
  };
  for (auto [found, end] = by_folded_name_.equal_range(folded); found != end; ++found) {
    Wanted& wanted = wanted_[found->second];
    const bool by_prefix = wanted.test->space == compiler::NodeTest::Space::prefix;
    const bool is_same =
        name.local() == *wanted.test->local && (!by_prefix || name.prefix() == wanted.test->space_name);
    note(is_same ? wanted.same : wanted.near);
    if (is_same && wanted.same.name != name.qualified) wanted.has_many_prefixes = true;
  }
  if (wanted_.size() > kMostSpellChecked || name.qualified == "xmlns" || name.prefix() == "xmlns") return;
  for (Wanted& wanted : wanted_) {
    if (is_misspelling(wanted.folded, folded)) note(wanted.misspelt);
  }
}

void NameHints::add(const NameHints& later) {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    Wanted& own = wanted_[i];
    const Wanted& other = later.wanted_[i];
    if (own.same.name.empty()) own.same = other.same;
    if (own.near.name.empty()) own.near = other.near;
    if (own.misspelt.name.empty()) own.misspelt = other.misspelt;
    if (other.has_many_prefixes || (!other.same.name.empty() && other.same.name != own.same.name))
      own.has_many_prefixes = true;
  }
}

void NameHints::clear() {
  for (Wanted& wanted : wanted_) wanted = {wanted.test, std::move(wanted.folded)};
}

std::vector<Diagnostic> NameHints::hints() const {
  std::vector<const Wanted*> unquoted;
  for (const compiler::CompiledQuery& query : plan_->queries) add_unquoted(selection_of(query), unquoted);
  std::vector<Diagnostic> hints;
  for (const Wanted& wanted : wanted_) {
    if (!wanted.same.name.empty() || hints.size() == kMost) continue;
    std::string hint = "nothing matched: the input has no '" + name_in_hint(*wanted.test);
    const Sighting& alike = wanted.near.name.empty() ? wanted.misspelt : wanted.near;
    if (!alike.name.empty()) {
      hints.emplace_back(hint.append("', but it has '").append(alike.name).append("'"));
    } else if (std::ranges::find(unquoted, &wanted) != unquoted.end()) {
      hints.emplace_back(hint.append("' element; to compare with that text, put it in quotes"));
    }
  }
  if (!hints.empty()) return hints;
  if (auto hint = misplaced()) hints.push_back(std::move(*hint));
  return hints;
}

const NameHints::Wanted* NameHints::find(const compiler::Expr& step) const {
  const compiler::NodeTest& test = step.test;
  if (step.op != compiler::Expr::Op::step || !test.local ||
      (test.kinds & (compiler::kElement | compiler::kAttribute)) == 0)
    return nullptr;
  for (auto [found, end] = by_folded_name_.equal_range(lower_case(*test.local)); found != end; ++found) {
    const compiler::NodeTest& known = *wanted_[found->second].test;
    if (known.local == test.local && known.space == test.space && known.space_name == test.space_name)
      return &wanted_[found->second];
  }
  return nullptr;
}

// These are the bare names on the right of a comparison, as in [title = Emma].
void NameHints::add_unquoted(const compiler::Expr& part, std::vector<const Wanted*>& unquoted) const {
  if (part.op == compiler::Expr::Op::compare && unquoted.size() < kMostSpellChecked &&
      is_child_element(part.args[1]) && part.args[1].args.empty() && !part.args[0].is_constant())
    unquoted.push_back(find(part.args[1]));
  for (const compiler::Expr& arg : part.args) add_unquoted(arg, unquoted);
}

std::optional<Diagnostic> NameHints::misplaced() const {
  for (const Wanted& wanted : wanted_) {
    const compiler::NodeTest& test = *wanted.test;
    if (test.space != compiler::NodeTest::Space::uri || !test.space_name.empty() ||
        test.kinds != compiler::kElement || wanted.same.uri.empty() || wanted.has_many_prefixes)
      continue;
    const std::size_t colon = wanted.same.name.find(':');
    const bool has_prefix = colon != std::string::npos;
    return "nothing matched: the query asks for '" + *test.local + "' in no namespace, and the input has '" +
           wanted.same.name + "' in '" + wanted.same.uri + (has_prefix ? "'; write that prefix, and" : "';") +
           " bind it with " + remedy::prefix(has_prefix ? wanted.same.name.substr(0, colon) : "");
  }
  for (const compiler::CompiledQuery& query : plan_->queries) {
    const compiler::Expr& first = first_step(selection_of(query));
    const Wanted* wanted = is_child_element(first) ? find(first) : nullptr;
    if (wanted == nullptr || !wanted->same.is_nested) continue;
    return Diagnostic("nothing matched: the path starts with '" + name_in_hint(first.test) +
                      "' at the top, and the input has it further down; start the path with //");
  }
  return std::nullopt;
}

std::vector<std::string> NameHints::idle_exceptions() const {
  std::vector<std::string> remarks;
  for (const compiler::CompiledQuery& query : plan_->queries) {
    const compiler::Expr& whole = selection_of(query);
    if (whole.op != compiler::Expr::Op::except || whole.args.size() != 2 || remarks.size() == kMost) continue;
    const compiler::Expr& kept = last_step(whole.args[0]);
    const compiler::Expr& dropped = last_step(whole.args[1]);
    if (kept.op != compiler::Expr::Op::step || dropped.op != compiler::Expr::Op::step || !kept.test.local ||
        !dropped.test.local || kept.test.local == dropped.test.local)
      continue;
    std::string remark = "'except' drops whole results, and no '" + name_in_hint(kept.test);
    remarks.push_back(remark.append("' is a '")
                          .append(name_in_hint(dropped.test))
                          .append("'; to leave out parts, delete them first with xsift edit"));
  }
  return remarks;
}

// A name that never occurred is the surer cause, so it goes before one of the wrong kind.
std::optional<NameHints::NearMiss> NameHints::near_miss(const compiler::Expr& part) const {
  if (auto miss = near_miss(part, false)) return miss;
  return near_miss(part, true);
}

std::optional<NameHints::NearMiss> NameHints::near_miss(const compiler::Expr& part, bool by_kind) const {
  if (const Wanted* wanted = find(part)) {
    const Sighting& same = wanted->same;
    const Sighting& alike = wanted->near.name.empty() ? wanted->misspelt : wanted->near;
    const Sighting& seen = by_kind ? same : alike;
    const bool fits =
        by_kind ? (part.test.kinds & (same.is_attribute ? compiler::kAttribute : compiler::kElement)) != 0
                : !same.name.empty();
    if (!fits && !seen.name.empty())
      return NearMiss{name_in_hint(part.test), (seen.is_attribute ? "@" : "") + seen.name};
  }
  for (const compiler::Expr& arg : part.args) {
    if (auto miss = near_miss(arg, by_kind)) return miss;
  }
  return std::nullopt;
}

}  // namespace xsift::runtime
