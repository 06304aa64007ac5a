#include "runtime/results/name_hints.hpp"

#include <set>

#include "runtime/values/strings.hpp"

namespace xsift::runtime {
namespace {

constexpr std::size_t kMostHints = 5;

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
    if (name.local() == *wanted.test->local && (!by_prefix || name.prefix() == wanted.test->space_name)) {
      wanted.occurred = true;
    } else if (wanted.near.empty()) {
      wanted.near = name.qualified;
    }
  }
}

void NameHints::add(const NameHints& later) {
  for (std::size_t i = 0; i < wanted_.size(); ++i) {
    wanted_[i].occurred = wanted_[i].occurred || later.wanted_[i].occurred;
    if (wanted_[i].near.empty()) wanted_[i].near = later.wanted_[i].near;
  }
}

std::vector<std::string> NameHints::hints() const {
  std::vector<std::string> hints;
  for (const Wanted& wanted : wanted_) {
    if (wanted.occurred || wanted.near.empty() || hints.size() == kMostHints) continue;
    hints.push_back("nothing matched: the input has no '" +
                    to_string(limited(*wanted.test, compiler::kElement | compiler::kAttribute)) +
                    "', but it has '" + wanted.near + "'");
  }
  return hints;
}

}  // namespace xsift::runtime
