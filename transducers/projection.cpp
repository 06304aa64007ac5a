#include "transducers/projection.hpp"

#include <algorithm>
#include <utility>

#include "compiler/rewrite/streamability.hpp"

namespace xsift::transducers {

using compiler::add_levels;
using compiler::Extent;
using runtime::NodeId;

ProjectionTransducer::ProjectionTransducer(const Place& place)
    : Transducer(place),
      expr_(*place.detail<compiler::Projection>().expr),
      label_(place.plan.argument),
      extent_(place.detail<compiler::Projection>().extent),
      selects_(expr_.type == compiler::Type::nodes),
      uses_ids_(place.detail<compiler::Projection>().uses_ids),
      in_turn_(compiler::counts_contexts(expr_)),
      tree_(shared_.results.budget(), place.plan.argument, [this](NodeId node) { removing(node); }),
      evaluator_(tree_, shared_.results.rules(), shared_.results.budget(), place.plan.argument) {
  if (place.detail<compiler::Projection>().uses_language) shared_.tracks_language = true;
  // A context that waits is itself below the scope, with all that it sees.
  if (extent_.waits > 0)
    extent_.reach = add_levels(extent_.waits, std::max(extent_.reach, extent_.own_reach));
}

NodeId ProjectionTransducer::current_node() {
  if (std::exchange(serial_, shared_.serial) == shared_.serial) return tree_.spine().back();
  if (!std::exchange(started_, true)) shared_.call_at_end(0, *this);
  const runtime::Message& message = shared_.message;
  if (message.kind == compiler::kRoot) return runtime::Tree::kRoot;
  while (tree_.spine().size() < message.depth) {
    shared_.call_at_end(static_cast<std::uint32_t>(tree_.spine().size()), *this);
    tree_.open_unnamed();
  }
  shared_.call_at_own_end(*this);
  const NodeId node = tree_.open(message);
  keep_to_.resize(tree_.spine().size(), keep_to_.back());
  if (uses_ids_ && message.kind == compiler::kElement) {
    for (const xml::Attribute& attribute : message.cursor->attributes()) {
      if (message.cursor->is_id(attribute)) tree_.add_id(attribute.value, node);
    }
  }
  return node;
}

// Makes the open nodes from this depth on keep so many levels below them.
void ProjectionTransducer::keep_to(std::uint32_t from_depth, std::uint32_t levels) {
  const std::uint32_t deepest = add_levels(from_depth, levels);
  for (std::size_t depth = from_depth; depth < keep_to_.size(); ++depth)
    keep_to_[depth] = std::max(keep_to_[depth], deepest);
}

NodeId ProjectionTransducer::keep(const compiler::Keeping& keeping) {
  const NodeId node = current_node();
  if (keeping.scope) {
    keep_to(shared_.message.depth, extent_.reach);
    outermost_scope_ = std::min(outermost_scope_, shared_.message.depth);
  }
  if (keeping.target) {
    tree_[node].variable = shared_.formulas.variable(id());
    shared_.formulas.hold_open(tree_[node].variable);
  }
  return node;
}

std::uint32_t ProjectionTransducer::depth_to_wait_for() const {
  const runtime::Message& message = shared_.message;
  // An attribute is not done with until its element is, since it may look at the attributes after it.
  const std::uint32_t own = message.depth - ((message.kind & compiler::kInTag) != 0 ? 1 : 0);
  if (extent_.waits == Extent::kAnyLevels) return std::min(own, outermost_scope_);
  return std::min(own, message.depth - std::min(message.depth, extent_.waits));
}

void ProjectionTransducer::activate(Activation activation) {
  runtime::Formulas& formulas = shared_.formulas;
  const runtime::Message& message = shared_.message;
  Context context{current_node(), activation.formula};
  if (computed_results_ != nullptr) {
    context.place = computed_results_->reserve(activation.formula);
  } else if (selects_) {
    formulas.hold(context.formula);
  } else {
    context.guard = activation.formula;
    formulas.hold(context.guard);
    context.formula = formulas.variable(id());
    formulas.hold_open(context.formula);
  }

  const bool in_start_tag = (message.kind & (compiler::kContainers | compiler::kInTag)) != 0;
  const bool may_go_first = !in_turn_ || (outermost_turn_ == kNone && formulas.is_true(activation.formula));
  if (in_start_tag && may_go_first && (!extent_.content || (extent_.waits == 0 && !message.is_container()))) {
    if (waiting_for_tag_.empty()) shared_.call_at_tag_end(*this);
    waiting_for_tag_.push_back(context);
  } else {
    const std::uint32_t depth = std::min(depth_to_wait_for(), outermost_turn_);
    if (depth == outermost_turn_ && keep_to_[message.depth - 1] != Extent::kAnyLevels)
      keep_to(depth, Extent::kAnyLevels);
    if (depth == outermost_turn_) keep_to(message.depth, Extent::kAnyLevels);
    if (in_turn_) outermost_turn_ = depth;
    keep_to(message.depth, extent_.own_reach);
    // Below a scope that keeps everything, the walk up to it would be wasted.
    if (depth < message.depth && keep_to_[depth] != Extent::kAnyLevels) keep_to(depth, extent_.reach);
    if (waiting_.size() <= depth) waiting_.resize(depth + 1);
    waiting_[depth].push_back(context);
  }
  if (!selects_ && computed_results_ == nullptr) send_if(activation, context.formula);
}

// Outside all scopes and contexts its tree is only the open elements, which no later context can see.
runtime::Truth ProjectionTransducer::activated_at(std::uint32_t depth) const {
  const bool is_idle = !uses_ids_ && outermost_scope_ == kNone &&
                       (depth >= waiting_.size() || waiting_[depth].empty()) &&
                       tree_[tree_.spine()[depth]].variable == kNone;
  return is_idle ? runtime::Truth::no : runtime::Truth::unknown;
}

void ProjectionTransducer::tag_ended() { evaluate(waiting_for_tag_); }

void ProjectionTransducer::fire() {
  // Nothing can wait past the root node's end, where a PR that is later in the plan may decide the contexts.
  const auto is_undecided = [&](const Context& context) {
    return !computed_results_->is_decided(context.place);
  };
  if (in_turn_ && tree_.spine().size() == 1 && !waiting_.empty() &&
      std::ranges::any_of(waiting_[0], is_undecided) && !std::exchange(fires_last_, true)) {
    shared_.fire_last(*this);
    return;
  }
  const NodeId node = tree_.close();
  const auto depth = static_cast<std::uint32_t>(tree_.spine().size());
  if (outermost_turn_ == depth) outermost_turn_ = kNone;
  if (in_turn_ && depth > 0 && depth < waiting_.size()) postpone_undecided(depth);
  if (depth < waiting_.size()) evaluate(waiting_[depth]);
  if (outermost_scope_ == depth) outermost_scope_ = kNone;
  if (node == runtime::Tree::kRoot) {
    while (tree_[node].first != kNone) tree_.prune(tree_[node].first, 0);
    removing(node);
    return;
  }
  // The node's children were pruned when they ended. There is more to prune only if it was this node that
  // asked to keep them.
  const std::uint32_t asked = keep_to_.back();
  keep_to_.pop_back();
  const std::uint32_t kept = keep_to_.back();
  if (!tree_[node].is_in_tag() && (depth > kept || asked > kept)) tree_.prune(node, kept);
}

// The first context that is undecided, and those after it, wait for the end of the parent.
void ProjectionTransducer::postpone_undecided(std::uint32_t depth) {
  std::vector<Context>& own = waiting_[depth];
  const auto first = std::ranges::find_if(
      own, [&](const Context& context) { return !computed_results_->is_decided(context.place); });
  if (first == own.end()) return;
  waiting_[depth - 1].insert(waiting_[depth - 1].begin(), first, own.end());
  own.erase(first, own.end());
  keep_to(depth - 1, Extent::kAnyLevels);
  outermost_turn_ = std::min(outermost_turn_, depth - 1);
}

void ProjectionTransducer::evaluate(std::vector<Context>& contexts) {
  runtime::Formulas& formulas = shared_.formulas;
  if (contexts.empty()) return;
  for (const Context& context : contexts) {
    if (computed_results_ != nullptr) {
      const auto work = [&] { yield(context.node, context.place); };
      if (computed_results_->is_wanted(context.place) && !computed_results_->attempt(context.place, work))
        evaluator_.recover(context.node);
      computed_results_->finish(context.place);
      continue;
    }
    const Formula guard = selects_ ? context.formula : context.guard;
    if (!failures_.attempt(guard, [&] { judge(context); })) evaluator_.recover(context.node);
    if (!selects_) formulas.drop_open(context.formula);
    formulas.drop(guard);
  }
  contexts.clear();
  evaluator_.forget_values();
}

void ProjectionTransducer::judge(const Context& context) {
  runtime::Formulas& formulas = shared_.formulas;
  const Formula formula = context.formula;
  if (!selects_) {
    if (formulas.is_wanted(formula) && evaluator_.test(expr_, context.node)) formulas.witness(formula, kTrue);
  } else if (!formulas.is_false(formula)) {
    for (const NodeId selected : evaluator_.select(expr_, context.node)) {
      if (tree_[selected].variable != kNone) formulas.witness(tree_[selected].variable, formula);
    }
  }
}

void ProjectionTransducer::yield(NodeId node, runtime::ComputedResults::Place place) {
  if (expr_.is_call(compiler::Function::row) && !expr_.free.empty()) {
    evaluator_.bind_node(compiler::kRowSlot, node);
    evaluator_.bind(compiler::kRowNumberSlot, static_cast<double>(shared_.results.rows_before() + ++rows_));
  }
  if (expr_.type != compiler::Type::items) {
    computed_results_->add(place, evaluator_.value(expr_, node));
    return;
  }
  if (expr_.op == compiler::Expr::Op::flwr && expr_.args.back().op == compiler::Expr::Op::sequence &&
      expr_.args.back().textual) {
    evaluator_.for_each_tuple(expr_, node, [&](std::span<const runtime::Term> terms) {
      computed_results_->add_terms(place, terms);
    });
    return;
  }
  evaluator_.for_each_item(expr_, node, [&](const runtime::Item& item) {
    // Results leave when the token ends, and a join can make any number of them before that.
    shared_.results.budget().charge(0, label_);
    computed_results_->add(place, item);
  });
}

void ProjectionTransducer::removing(NodeId node) {
  evaluator_.forget_node(node);
  const Formula variable = std::exchange(tree_[node].variable, kNone);
  if (variable != kNone) shared_.formulas.drop_open(variable);
}

}  // namespace xsift::transducers
