#include "runtime/results/name_hints.hpp"

#include <set>

#include "runtime/values/strings.hpp"
#include "xml/events/first_use.hpp"

namespace xsift::runtime {
namespace {

std::string name_in_hint(const compiler::NodeTest& test) {
  return to_string(limited(test, compiler::kElement | compiler::kAttribute));
}

}  // namespace

NameHints::NameHints(const compiler::Plan& plan) {
  std::set<compiler::NodeTest> known;
  for (const compiler::Transducer& transducer : plan.transducers) {
    const auto* test = std::get_if<compiler::NodeTest>(&transducer.detail);
    if (test == nullptr || !test->local || (test->kinds & (compiler::kElement | compiler::kAttribute)) == 0)
      continue;
    if (!known.insert(*test).second) continue;
    by_folded_name_.emplace(lower_case(*test->local), wanted_.size());
    wanted_.push_back({test});
  }
}

void NameHints::saw(const xml::Name& name) {
  for (auto [found, end] = by_folded_name_.equal_range(lower_case(name.local())); found != end; ++found) {
    Wanted& wanted = wanted_[found->second];
    const bool by_prefix = wanted.test->space == compiler::NodeTest::Space::prefix;
    const bool is_same =
        name.local() == *wanted.test->local && (!by_prefix || name.prefix() == wanted.test->space_name);
    Sighting& first = is_same ? wanted.same : wanted.near;
    if (first.name.empty())
      first = {std::string(name.qualified), first_use(name) == xml::FirstUse::attribute};
  }
}

void NameHints::add(const NameHints& later) {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    if (wanted_[i].same.name.empty()) wanted_[i].same = later.wanted_[i].same;
    if (wanted_[i].near.name.empty()) wanted_[i].near = later.wanted_[i].near;
  }
}

void NameHints::clear() {
  for (Wanted& wanted : wanted_) wanted = {wanted.test};
}

std::vector<std::string> NameHints::hints() const {
  std::vector<std::string> hints;
  for (const Wanted& wanted : wanted_) {
    if (!wanted.same.name.empty() || wanted.near.name.empty() || hints.size() == kMost) continue;
    hints.push_back("nothing matched: the input has no '" + name_in_hint(*wanted.test) + "', but it has '" +
                    wanted.near.name + "'");
  }
  return hints;
}

// A name that never occurred is the surer cause, so it goes before one of the wrong kind.
std::optional<NameHints::NearMiss> NameHints::near_miss(const compiler::Expr& part) const {
  if (auto miss = near_miss(part, false)) return miss;
  return near_miss(part, true);
}

std::optional<NameHints::NearMiss> NameHints::near_miss(const compiler::Expr& part, bool by_kind) const {
  const compiler::NodeTest& test = part.test;
  if (part.op == compiler::Expr::Op::step && test.local &&
      (test.kinds & (compiler::kElement | compiler::kAttribute)) != 0) {
    for (auto [found, end] = by_folded_name_.equal_range(lower_case(*test.local)); found != end; ++found) {
      const auto& [known, same, near] = wanted_[found->second];
      if (known->local != test.local || known->space != test.space || known->space_name != test.space_name)
        continue;
      const Sighting& seen = by_kind ? same : near;
      const bool fits =
          by_kind ? (test.kinds & (same.is_attribute ? compiler::kAttribute : compiler::kElement)) != 0
                  : !same.name.empty();
      if (!fits && !seen.name.empty())
        return NearMiss{name_in_hint(test), (seen.is_attribute ? "@" : "") + seen.name};
    }
  }
  for (const compiler::Expr& arg : part.args) {
    if (auto miss = near_miss(arg, by_kind)) return miss;
  }
  return std::nullopt;
}

}  // namespace xsift::runtime
