#include "viz/explain/describe.hpp"

#include <algorithm>

#include "viz/explain/memory_report.hpp"
#include "viz/sanitize.hpp"

namespace xsift::viz {
namespace {

constexpr std::size_t kMostTargetsListed = 20;

std::string targets_of(const compiler::Transducer& transducer) {
  std::string targets;
  if (transducer.kind == compiler::TransducerKind::index && transducer.out.size() > kMostTargetsListed) {
    return "  -> one of " + std::to_string(transducer.out.size());
  }
  for (const compiler::Edge& edge : transducer.out) {
    targets += targets.empty() ? "  -> " : ", ";
    targets += std::to_string(edge.to + 1);
    if (edge.role == compiler::Edge::Role::back) targets += " (back)";
    if (edge.role == compiler::Edge::Role::side) targets += " (side)";
  }
  if (transducer.out.empty() && transducer.owner != compiler::kNoId) {
    targets += "  for " + std::to_string(transducer.owner + 1);
  }
  return targets;
}

std::string describe_fusion(const compiler::Plan& plan) {
  std::string ranges;
  for (compiler::Id id = 0; id < plan.transducers.size(); ++id) {
    if (!plan.fusion.has(id)) continue;
    const compiler::Id first = id;
    while (plan.fusion.has(id + 1)) ++id;
    ranges += (ranges.empty() ? "" : ", ") + std::to_string(first + 1) +
              (id > first ? "-" + std::to_string(id + 1) : "");
  }
  return ranges.empty() ? "" : "Fused, to run as one: " + ranges + ".\n";
}

}  // namespace

std::string describe(const compiler::Plan& plan) {
  std::string text;
  const std::size_t width = std::to_string(plan.transducers.size()).size();
  for (std::size_t id = 0; id < plan.transducers.size(); ++id) {
    const std::string number = std::to_string(id + 1);
    const std::string label = sanitized(label_of(plan.transducers[id]));
    text.append(width - number.size(), ' ').append(number).append("  ").append(label);
    text.append(targets_of(plan.transducers[id])).append("\n");
  }
  return text + "\n" + describe_fusion(plan) + describe_memory(plan);
}

}  // namespace xsift::viz
