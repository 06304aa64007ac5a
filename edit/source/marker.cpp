#include "edit/source/marker.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/unicode.hpp"
#include "engine/compiled/internals.hpp"

namespace xsift::edit {
namespace {

using runtime::Truth;

// About what a marked node takes while it waits.
constexpr std::size_t kMarkedNodeBytes = sizeof(MarkedNode) + 128;

bool may_be_selected(const Mark& mark) { return mark.verdict != Truth::no; }

}  // namespace

Marker::Marker(RewriteSink& sink, runtime::Results& results, const Query& query,
               const std::vector<MarkRole>& roles)
    : Rewriting(sink, results),
      network_(detail::Access::compiled(query).backend->start(results)),
      roles_(roles),
      watcher_(results.formulas().add_watcher(*this)),
      tallies_(roles.size()),
      valued_(roles.size()) {}

void Marker::start_input(xml::Cursor& cursor) {
  Rewriting::start_input(cursor);
  cursor.want_children(0, xml::kAnyElement);
  network_->start_input(cursor);
}

void Marker::end_input() {
  network_->end_input();
  write_decided();
  if (!steps_.empty()) throw std::logic_error("a marked node has got no verdict or no value");
}

void Marker::start_element(const xml::Name& name, std::uint32_t depth) {
  current_ = kNone;
  element_ = &name;
  const bool is_due = depth == 1 || (marks_ancestors_ && nodes_[open_.back()].marks_children);
  if (is_due) current_node(compiler::kElement, depth, name.qualified);
  network_->start_element(name, depth);
  if (!is_due || !marks_ancestors_) return;
  MarkedNode& node = nodes_[current_];
  node.marks_children = std::ranges::count(node.marks, Truth::yes, &Mark::verdict) == 0;
  if (node.marks_children) cursor_->want_children(depth, xml::kAnyElement);
}

void Marker::end_element(std::uint32_t depth) {
  network_->end_element(depth);
  if (open_.empty() || nodes_[open_.back()].depth != depth) return;
  const MarkedNode& node = nodes_[open_.back()];
  end_node(node.is_in_entity || node.start.is_empty ? node.start : source_map_->end_tag());
}

void Marker::start_text(std::uint32_t depth) {
  current_ = kNone;
  network_->start_text(depth);
}

void Marker::end_text() {
  network_->end_text();
  if (open_.empty() || nodes_[open_.back()].kind != compiler::kText) return;
  MarkedNode& node = nodes_[open_.back()];
  node.is_in_entity = node.is_in_entity || source_map_->is_in_entity();
  end_node({.begin = cursor_->offset(), .end = cursor_->offset()});
}

void Marker::comment(std::string_view content, std::uint32_t depth) {
  current_ = kNone;
  network_->comment(content, depth);
  end_markup();
}

void Marker::instruction(std::string_view target, std::string_view content, std::uint32_t depth) {
  current_ = kNone;
  network_->instruction(target, content, depth);
  end_markup();
}

void Marker::end_markup() {
  if (current_ == kNone) return;
  const std::uint64_t begin = nodes_[current_].start.begin;
  end_node({.begin = begin, .end = source_map_->is_in_entity() ? begin : source_map_->markup_end()});
}

// The stack of open nodes hands its hold on to the queue.
void Marker::end_node(const xml::TagPlaces& end) {
  nodes_[open_.back()].end = end;
  nodes_[open_.back()].is_open = false;
  if (dropped_ == open_.back()) dropped_ = kNone;
  steps_.push_back({open_.back(), true});
  open_.pop_back();
}

std::uint32_t Marker::current_node(compiler::Kinds kind, std::uint32_t depth, std::string_view name) {
  if (current_ != kNone) return current_;
  results_.budget().add(kMarkedNodeBytes);
  MarkedNode& node = nodes_[current_ = nodes_.take()];
  node.kind = kind;
  node.depth = depth;
  node.name = name;
  node.position = cursor_->position();
  node.spelling = &spelling();
  node.prologs = source_map_->prologs();
  node.marks.clear();
  node.attributes.clear();
  node.has_names = node.marks_children = false;
  node.wants_end = node.is_open = true;
  node.holders = 2;
  node.is_in_entity =
      source_map_->is_in_entity() && (kind != compiler::kText || source_map_->follows_entity_markup());
  node.start = {.begin = node.position.offset};
  if (kind == compiler::kText && !node.is_in_entity) node.start.begin = source_map_->text_begin();
  if (kind == compiler::kElement) {
    if (!node.is_in_entity) node.start = source_map_->start_tag();
    cursor_->want_end(depth);
  }
  steps_.push_back({current_, false});
  open_.push_back(current_);
  return current_;
}

void Marker::offer(std::uint32_t query, runtime::Formula formula, const runtime::Message& message) {
  if (dropped_ != kNone && dropped_ != current_ && !roles_[query].values) return count_only(query, formula);
  if (message.kind == compiler::kRoot || message.kind == compiler::kNamespace) {
    // Such a node has no bytes of its own, so its mark can only be refused, if it turns out true.
    const std::uint32_t outer = std::exchange(current_, kNone);
    const bool is_root = message.kind == compiler::kRoot;
    current_node(message.kind, message.depth, {});
    end_node(nodes_[current_].start);
    add_mark(current_, {.query = query}, formula);
    current_ = is_root ? kNone : outer;
    return;
  }
  const bool is_attribute = message.kind == compiler::kAttribute;
  const std::uint32_t index = is_attribute
                                  ? current_node(compiler::kElement, message.depth - 1, element_->qualified)
                                  : current_node(message.kind, message.depth, message.qualified_name());
  MarkedNode& node = nodes_[index];
  const bool needs_names = roles_[query].needs_names || (roles_[query].renames && is_attribute);
  if (needs_names && node.kind == compiler::kElement && !node.has_names) note_names(node);
  if (roles_[query].renames && message.kind == compiler::kElement && !node.is_in_entity)
    node.default_declarations = source_map_->default_declarations(node.depth);
  add_mark(
      index,
      {.query = query, .attribute = is_attribute ? mark_attribute(node, *message.attribute) : Mark::kOnNode},
      formula);
}

void Marker::add_mark(std::uint32_t index, Mark mark, runtime::Formula formula) {
  MarkedNode& node = nodes_[index];
  const MarkPlace place{index, static_cast<std::uint32_t>(node.marks.size())};
  mark.verdict = results_.formulas().truth(formula);
  if (mark.verdict == Truth::yes) note_selected(index, mark);
  if (mark.verdict == Truth::unknown) {
    const std::uint32_t token = watched_.take();
    watched_[token] = {place, mark.query, 1};
    results_.formulas().watch(formula, watcher_, token);
    ++node.holders;
  }
  if (roles_[mark.query].values) {
    valued_[mark.query].marks.push_back(place);
    ++node.holders;
  }
  node.marks.push_back(std::move(mark));
}

// Nodes that wait for the same formula share a watch, so that dropped content takes no memory.
void Marker::count_only(std::uint32_t query, runtime::Formula formula) {
  const Truth verdict = results_.formulas().truth(formula);
  if (verdict == Truth::yes) ++sink().counts[query];
  if (verdict != Truth::unknown) return;
  Tally& tally = tallies_[query];
  if (tally.formula != formula) {
    tally = {formula, watched_.take()};
    watched_[tally.token] = {{kNone, kNone}, query, 0};
    results_.formulas().watch(formula, watcher_, tally.token);
  }
  ++watched_[tally.token].count;
}

void Marker::note_selected(std::uint32_t index, const Mark& mark) {
  ++sink().counts[mark.query];
  const MarkedNode& node = nodes_[index];
  if (node.kind != compiler::kElement || !node.is_open || mark.attribute != Mark::kOnNode) return;
  if (roles_[mark.query].drops_content && (dropped_ == kNone || node.depth < nodes_[dropped_].depth))
    dropped_ = index;
}

std::uint32_t Marker::mark_attribute(MarkedNode& node, const xml::Attribute& attribute) {
  const std::span<const xml::Attribute> all = cursor_->attribute_names();
  if (node.attributes.empty()) marked_attributes_.assign(all.size(), kNone);
  const auto index = static_cast<std::uint32_t>(&attribute - all.data());
  if (marked_attributes_[index] == kNone) {
    marked_attributes_[index] = static_cast<std::uint32_t>(node.attributes.size());
    node.attributes.push_back({index, node.is_in_entity ? std::nullopt : source_map_->attribute(attribute),
                               std::string(attribute.name->qualified)});
  }
  return marked_attributes_[index];
}

void Marker::note_names(MarkedNode& node) {
  node.has_names = true;
  node.attribute_names.clear();
  node.bindings.clear();
  for (const xml::Attribute& attribute : cursor_->attribute_names())
    node.attribute_names.emplace_back(source_map_->is_written(attribute) ? attribute.name->qualified : "");
  for (const xml::Binding& binding : cursor_->bindings())
    node.bindings.emplace_back(binding.prefix, binding.uri);
}

void Marker::determined(std::uint32_t token, bool value) {
  const auto [place, query, count] = watched_[token];
  watched_.give_back(token);
  if (place.node == kNone) {
    if (value) sink().counts[query] += count;
    if (tallies_[query].token == token) tallies_[query] = {};
    return;
  }
  Mark& mark = nodes_[place.node].marks[place.mark];
  mark.verdict = value ? Truth::yes : Truth::no;
  if (value) note_selected(place.node, mark);
  drop(place.node);
}

void Marker::drop(std::uint32_t node) {
  if (--nodes_[node].holders > 0) return;
  std::size_t bytes = kMarkedNodeBytes;
  for (Mark& mark : nodes_[node].marks) bytes += std::exchange(mark.value, std::nullopt).value_or("").size();
  results_.budget().remove(bytes);
  nodes_.give_back(node);
}

// The n-th value of a query belongs to the n-th of the marks that are true.
void Marker::pair_values() {
  for (runtime::Result result; results_.next(result);) {
    const auto role = std::ranges::find(roles_, result.query, &MarkRole::values);
    valued_[static_cast<std::size_t>(role - roles_.begin())].values.emplace_back(result.content);
    results_.budget().add(result.content.size());
  }
  for (auto& [marks, values] : valued_) {
    for (; !marks.empty(); marks.pop_front()) {
      Mark& mark = nodes_[marks.front().node].marks[marks.front().mark];
      if (mark.verdict == Truth::unknown || (mark.verdict == Truth::yes && values.empty())) break;
      if (mark.verdict == Truth::yes) {
        mark.value = std::move(values.front());
        values.pop_front();
      }
      drop(marks.front().node);
    }
  }
}

void Marker::write_decided() {
  pair_values();
  for (; !steps_.empty(); steps_.pop_front()) {
    const Step step = steps_.front();
    MarkedNode& node = nodes_[step.node];
    splicer_.spell_as(*node.spelling);
    const std::uint64_t begin = step.is_end ? node.end.begin : node.start.begin;
    try {
      if (step.is_end ? node.wants_end && !take_end(node) : !take_start(node)) return pass_to(begin);
    } catch (const InputError&) {
      // All that comes before a refused node is decided.
      pass_to(begin);
      throw;
    }
    drop(step.node);
  }
  splicer_.spell_as(spelling());
  pass_to(source_map_->settled());
}

std::string Marker::reason_for_holding() const {
  if (steps_.empty()) return "the input waits for the end of a comment, an instruction or a line of blanks";
  const MarkedNode& node = nodes_[steps_.front().node];
  return "the input from line " + std::to_string(node.position.line) +
         " on waits until it is known what becomes of " +
         (node.kind == compiler::kElement ? "<" + excerpt(node.name) + ">" : "the node there");
}

bool Marker::has_open_marks() const {
  return std::ranges::any_of(open_, [&](std::uint32_t index) {
    return nodes_[index].wants_end && std::ranges::any_of(nodes_[index].marks, may_be_selected);
  });
}

// In the opening of a chunk nothing is written, and the nodes that have ended there are the prolog's.
bool Marker::describe_rest(std::string& out) const {
  const bool waits =
      !steps_.empty() || !std::ranges::all_of(valued_, [](const Valued& each) { return each.marks.empty(); });
  return !(waits && splicer_.has_read()) && !has_open_marks() && splicer_.rests() &&
         network_->describe_rest(out);
}

void Marker::begin_chunk() {
  Rewriting::begin_chunk();
  network_->begin_chunk();
  std::ranges::fill(sink().counts, 0);
  for (; !steps_.empty(); steps_.pop_front()) {
    nodes_[steps_.front().node].wants_end = false;
    drop(steps_.front().node);
  }
  for (Valued& each : valued_) {
    for (; !each.marks.empty(); each.marks.pop_front()) drop(each.marks.front().node);
  }
}

// The lines before a chunk are not known while it is read, so no node of it may be left to be refused later.
bool Marker::may_take_over() const {
  return steps_.empty() && !has_open_marks() && Rewriting::may_take_over() && network_->may_take_over();
}

void Marker::take_over(xml::Handler& earlier) {
  Rewriting::take_over(earlier);
  network_->take_over(*dynamic_cast<Marker&>(earlier).network_);
}

}  // namespace xsift::edit
