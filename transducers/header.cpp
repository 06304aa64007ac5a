#include "transducers/header.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "runtime/values/items.hpp"

namespace xsift::transducers {
namespace {

using runtime::put_field;
using runtime::take_field;

// What an AC gives is a boolean, a number, a string or a list of strings.
void put_gathered(std::string& record, const runtime::Value& value) {
  if (const auto* truth = std::get_if<bool>(&value)) {
    put_field(record += 'b', *truth);
  } else if (const auto* number = std::get_if<double>(&value)) {
    put_field(record += 'n', *number);
  } else if (const auto* items = std::get_if<runtime::SequencePtr>(&value)) {
    put_field(record += 'l', (*items)->size());
    for (std::size_t i = 0; i < (*items)->size(); ++i) runtime::put_text_field(record, (*items)->at(i));
  } else {
    runtime::put_text_field(record += 's', std::get<std::string>(value));
  }
}

runtime::Value take_gathered(std::string_view& record) {
  switch (take_field<char>(record)) {
    case 'b': return take_field<bool>(record);
    case 'n': return take_field<double>(record);
    case 's': return std::string(runtime::take_text_field(record));
    default: break;
  }
  auto list = std::make_shared<runtime::Strings>();
  list->items.resize(take_field<std::size_t>(record));
  for (std::string& item : list->items) item = runtime::take_text_field(record);
  return list;
}

}  // namespace

using runtime::Fold;
using runtime::Value;

HeaderTransducer::HeaderTransducer(const Place& place, runtime::Spill& spill)
    : Transducer(place),
      header_(place.detail<compiler::Header>()),
      holder_(place.plan.argument),
      spill_(spill) {}

void HeaderTransducer::connect(std::uint32_t tape, Receiver& next) {
  if (paths_.size() < tape) paths_.resize(tape);
  paths_[tape - 1] = &next;
}

void HeaderTransducer::attach(std::uint32_t operand, AccumulatorTransducer& accumulator) {
  if (operands_.size() <= operand) operands_.resize(operand + 1);
  operands_[operand] = &accumulator;
  accumulator.open(0, true);
}

HeaderTransducer::Level& HeaderTransducer::level_at(std::uint32_t depth) {
  while (levels_.size() <= depth) levels_.emplace_back(spill_);
  return levels_[depth];
}

void HeaderTransducer::renumber(Level& level) {
  ++level.number;
  level.has_row = level.is_queued = false;
}

void HeaderTransducer::activate(Activation /*activation*/) {
  const std::uint32_t depth = shared_.message.depth;
  Level& level = level_at(depth);
  if (level.is_open) return;
  if (has_siblings()) {
    merge_sibling(depth);
    level.is_unmerged = true;
    if (!std::exchange(level.has_parent, true)) shared_.call_at_end(depth - 1, *this);
  } else if (depth > 0) {
    renumber(level);
  }
  level.is_open = level.is_gathering = true;
  level.is_past_limit = false;
  level.finds.clear();
  shared_.results.budget().remove(std::exchange(level.charged, 0));
  open_.push_back(depth);
  shared_.call_at_own_end(*this);
  for (AccumulatorTransducer* operand : operands_) {
    if (level.was_used) operand->discard(depth + 1);
    operand->open(depth + 1, true);
  }
  level.was_used = true;
  for (std::size_t operand = 0; operand < operands_.size(); ++operand)
    paths_[operand]->activate({.route = operands_[operand]->route_to(depth + 1)});
}

void HeaderTransducer::node_ended(std::uint32_t depth) {
  if (std::exchange(level_at(depth).is_open, false)) open_.pop_back();
  Level& below = level_at(depth + 1);
  if (!std::exchange(below.has_parent, false)) return;
  below.is_unmerged = false;
  below.earlier.clear();
  below.earlier_count = 0;
  shared_.results.budget().remove(std::exchange(below.earlier_charged, 0));
  renumber(below);
}

bool HeaderTransducer::is_undecided(std::uint32_t context) const { return levels_[context - 1].is_gathering; }

bool HeaderTransducer::preview(std::uint32_t context, std::uint32_t operand,
                               const runtime::Contribution& node) {
  if (operand > 0 || header_.is_single) return true;
  Level& level = levels_[context - 1];
  level.finds.emplace_back(node.serial, node.value);
  level.charged += runtime::bytes_held_by(node.value);
  shared_.results.budget().charge(runtime::bytes_held_by(node.value), holder_);
  return operands_[0]->fold() == Fold::first;
}

// A limit that is not found is complete only when nothing more can come either.
void HeaderTransducer::completed(std::uint32_t context) {
  Level& level = levels_[context - 1];
  for (std::size_t limit = 1; limit < operands_.size() && level.is_gathering; ++limit) {
    if (!operands_[limit]->is_complete(context)) continue;
    if (operands_[limit]->fold() == Fold::first) {
      level.is_past_limit = true;
    } else if (last_tags_.empty() || last_tags_.back() != context - 1) {
      if (last_tags_.empty()) shared_.call_at_tag_end(*this);
      last_tags_.push_back(context - 1);
    }
  }
  check_known(context - 1);
}

// The limit may have been found after its tag, so this may be a later tag, with another anchor at that depth.
void HeaderTransducer::tag_ended() {
  for (const std::uint32_t depth : std::exchange(last_tags_, {})) {
    if (!operands_.back()->is_complete(depth + 1)) continue;
    levels_[depth].is_past_limit = true;
    check_known(depth);
  }
}

void HeaderTransducer::check_known(std::uint32_t depth) {
  Level& level = levels_[depth];
  const AccumulatorTransducer& gathered = *operands_[0];
  if (!level.is_gathering ||
      !(gathered.is_complete(depth + 1) || (level.is_past_limit && gathered.is_settled(depth + 1))))
    return;
  level.is_gathering = false;
  if (level.has_row && !has_siblings()) enqueue(depth);
}

void HeaderTransducer::merge_sibling(std::uint32_t depth) {
  Level& level = levels_[depth];
  if (level.is_open || !std::exchange(level.is_unmerged, false)) return;
  if (header_.is_single) {
    level.earlier.assign(1, {0, operands_[0]->value(depth + 1)});
  } else {
    if (level.finds.empty()) return;
    level.earlier_count += level.finds.size();
    if (header_.fold == Fold::list || level.earlier.empty()) {
      level.earlier.insert(level.earlier.end(), level.finds.begin(), level.finds.end());
      level.earlier_charged += std::exchange(level.charged, 0);
    }
  }
  renumber(level);
}

std::string HeaderTransducer::refer() {
  using Anchor = compiler::Header::Anchor;
  const runtime::Message& message = shared_.message;
  std::string references;
  if (header_.anchor == Anchor::root) {
    // The row may be the root node itself, and come here first.
    if (levels_.empty()) level_at(0).is_gathering = true;
    add_reference(references, 0);
  }
  if (header_.anchor == Anchor::root || message.depth <= header_.levels) return references;
  const std::uint32_t depth = message.depth - header_.levels;
  if (header_.anchor == Anchor::parent) {
    if (level_at(depth - 1).is_open) add_reference(references, depth - 1);
  } else if (header_.anchor == Anchor::ancestor) {
    for (auto above = std::ranges::lower_bound(open_, depth); above != open_.begin();) {
      add_reference(references, *--above);
      if (header_.is_single) break;
    }
  } else if (level_at(depth).has_parent) {
    merge_sibling(depth);
    if (!levels_[depth].earlier.empty()) add_reference(references, depth);
  }
  return references;
}

void HeaderTransducer::add_reference(std::string& references, std::uint32_t depth) {
  Level& level = levels_[depth];
  level.has_row = true;
  if (has_siblings() || !level.is_gathering) {
    enqueue(depth);
  } else if (level.is_past_limit) {
    check_known(depth);
  }
  put_field(references, depth);
  put_field(references, level.number);
}

void HeaderTransducer::enqueue(std::uint32_t depth) {
  Level& level = levels_[depth];
  if (std::exchange(level.is_queued, true)) return;
  std::string record;
  put_field(record, level.number);
  if (merges_ancestors()) {
    for (const auto& [serial, value] : level.finds) {
      put_field(record, serial);
      put_gathered(record, value);
    }
  } else {
    put_field(record, std::uint64_t{0});
    put_gathered(record, !has_siblings()     ? operands_[0]->value(depth + 1)
                         : header_.is_single ? level.earlier[0].second
                                             : folded(level.earlier, level.earlier_count));
  }
  level.values.push(record);
  shared_.results.backlog_changed();
}

// Values that only dropped rows referred to are passed over.
bool HeaderTransducer::load(Level& level, std::uint64_t number) {
  while (level.loaded_number != number) {
    std::optional<std::string_view> record = level.values.front();
    if (!record) return false;
    level.loaded_number = take_field<std::uint64_t>(*record);
    level.loaded.clear();
    while (!record->empty()) {
      const auto serial = take_field<std::uint64_t>(*record);
      level.loaded.emplace_back(serial, take_gathered(*record));
    }
    level.values.pop();
  }
  return true;
}

bool HeaderTransducer::look_up(std::string_view references) {
  if (looked_up_ == references) return true;
  std::vector<const Level*> anchors;
  for (std::string_view rest = references; !rest.empty();) {
    Level& level = levels_[take_field<std::uint32_t>(rest)];
    if (!load(level, take_field<std::uint64_t>(rest))) return false;
    anchors.push_back(&level);
  }
  Finds finds;
  for (const Level* level : anchors) finds.insert(finds.end(), level->loaded.begin(), level->loaded.end());
  if (!merges_ancestors() && !finds.empty()) {
    value_ = std::move(finds[0].second);
  } else {
    value_ = header_.is_single ? operands_[0]->value(0) : folded(std::move(finds), 0);
  }
  looked_up_ = references;
  ++version_;
  return true;
}

// One node may be found from several anchors. `count` is at least the number of nodes, if some were not kept.
Value HeaderTransducer::folded(Finds finds, std::uint64_t count) {
  std::ranges::sort(finds, {}, &Finds::value_type::first);
  const auto repeats = std::ranges::unique(finds, {}, &Finds::value_type::first);
  finds.erase(repeats.begin(), repeats.end());
  if (header_.fold == Fold::exists) return !finds.empty();
  if (header_.fold == Fold::count) return static_cast<double>(std::max<std::uint64_t>(count, finds.size()));
  if (header_.fold == Fold::first) return finds.empty() ? operands_[0]->value(0) : std::move(finds[0].second);
  auto list = std::make_shared<runtime::Strings>();
  for (auto& [serial, text] : finds) list->items.push_back(std::get<std::string>(std::move(text)));
  return list;
}

}  // namespace xsift::transducers
