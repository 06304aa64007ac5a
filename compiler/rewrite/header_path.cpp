#include "compiler/rewrite/header_path.hpp"

#include <algorithm>
#include <utility>

#include "compiler/rewrite/streamability.hpp"

namespace xsift::compiler {
namespace {

bool goes_along(const Expr& step, Axis axis) { return step.op == Expr::Op::step && step.axis == axis; }

bool is_any_parent(const Expr& step) {
  return goes_along(step, Axis::parent) && step.args.empty() && includes(step.test, of_kinds(kContainers));
}

bool picks_one(const Expr& predicate) {
  return is_position_bound(predicate) && predicate.comparison == Comparison::equal;
}

bool picks_first(const Expr& predicate) {
  return picks_one(predicate) && predicate.args[1].op == Expr::Op::number && predicate.args[1].number == 1;
}

bool stays_in_tag(const Expr& step) {
  return goes_along(step, Axis::child) && (step.test.kinds & kContent) == 0;
}

// The root node has only one element, and a position picks only one child.
void find_limits(HeaderPath& path, Steps steps) {
  const bool is_rooted = path.header.anchor == Header::Anchor::root;
  std::size_t at = 0;
  for (; at < steps.size(); ++at) {
    const Expr& step = steps[at];
    if (goes_along(step, Axis::self)) continue;
    const bool is_top = is_rooted && at == 0;
    if (!goes_along(step, Axis::child) || step.test.kinds != kElement ||
        !(is_top || std::ranges::any_of(step.args, picks_one)))
      break;
    const bool in_tag = at + 1 < steps.size() && stays_in_tag(steps[at + 1]);
    if (is_top && !in_tag) continue;
    const Steps lead = steps.first(at + 1);
    path.limits.push_back({make_path({lead.begin(), lead.end()}, path.rest.span), in_tag});
  }
  path.header.waits = path.header.anchor != Header::Anchor::preceding_sibling && path.limits.empty() &&
                      (at == steps.size() || !stays_in_tag(steps[at]));
}

}  // namespace

std::optional<HeaderPath> header_path(const Expr& nodes) {
  Steps steps = steps_of(nodes);
  HeaderPath path{};
  while (steps.size() > 1 && is_any_parent(steps[0]) && steps[1].op == Expr::Op::step &&
         is_reverse(steps[1].axis)) {
    ++path.header.levels;
    steps = steps.subspan(1);
  }
  const Expr& climb = steps[0];
  if (goes_along(climb, Axis::parent)) {
    path.header.anchor = Header::Anchor::parent;
  } else if (goes_along(climb, Axis::ancestor)) {
    path.header.anchor = Header::Anchor::ancestor;
  } else if (goes_along(climb, Axis::preceding_sibling) && climb.test.kinds == kElement) {
    path.header.anchor = Header::Anchor::preceding_sibling;
  } else if (climb.op != Expr::Op::root) {
    return std::nullopt;
  }
  path.test = climb.test;
  std::span<const Expr> predicates = climb.args;
  if (path.header.anchor > Header::Anchor::parent) {
    path.header.is_single = !predicates.empty() && picks_first(predicates[0]);
    if (path.header.is_single) predicates = predicates.subspan(1);
  }
  if (has_positions(predicates)) return std::nullopt;

  std::vector<Expr> rest;
  if (!predicates.empty()) {
    rest.push_back(make_self(climb.span));
    rest[0].args.assign(predicates.begin(), predicates.end());
    refresh(rest[0]);
  }
  rest.insert(rest.end(), steps.begin() + 1, steps.end());
  path.rest = make_path(rest, nodes.span);
  if (!is_local(path.rest) || !streams_downward(path.rest)) return std::nullopt;
  find_limits(path, rest);
  return path;
}

}  // namespace xsift::compiler
