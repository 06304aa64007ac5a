#include "runtime/results/results.hpp"

#include <algorithm>
#include <utility>

#include "runtime/results/name_hints.hpp"

namespace xsift::runtime {
namespace {

// A result of less than this is handed out whole or not at all.
constexpr std::size_t kPassThroughSize = std::size_t{1} << 20U;

bool is_false(ResultKind kind, double number) { return kind == ResultKind::boolean && number == 0; }

}  // namespace

Results::Results(const compiler::Plan& plan, RunSettings settings)
    : plan_(plan),
      settings_(std::move(settings)),
      budget_(settings_.max_buffer, [this] { candidates_.compact(); }),
      rules_(plan.strict, settings_.notice, settings_.now, settings_.input_name),
      candidates_(budget_, settings_.content, settings_.details),
      counted_(formulas_, [this](std::uint32_t query, std::uint64_t count) { accept_count(query, count); }),
      watcher_(formulas_.add_watcher(*this)),
      queries_(plan.queries.size()),
      unfinished_(plan.queries.size()) {
  for (std::uint32_t query = 0; query < queries_.size(); ++query) {
    std::uint64_t& limit = queries_[query].limit;
    if (!settings_.max_counts.empty()) limit = settings_.max_counts[query];
    if (plan.queries[query].stops_early) limit = std::min<std::uint64_t>(limit, 1);
    if (limit == 0) mark_changed(query);
  }
}

void Results::start_input(xml::Cursor& cursor) {
  cursor_ = &cursor;
  if (settings_.lines || plan_.uses_lines) cursor.count_lines();
  budget_.start(cursor);
  rules_.start(cursor);
  candidates_.start(cursor);
}

void Results::saw(const xml::Name& name) const {
  if (settings_.name_hints != nullptr) settings_.name_hints->saw(name, cursor_);
}

bool Results::next(Result& result) {
  if (taken_ == ready_.size()) {
    ready_.clear();
    taken_ = 0;
    budget_.all_taken();
    if (backlog_) draw();
    if (ready_.empty()) return false;
  }
  candidates_.take(ready_[taken_++], result);
  return true;
}

void Results::stop() {
  stopped_ = true;
  taken_ = ready_.size();
  if (cursor_ != nullptr) cursor_->stop();
}

bool Results::at_rest() const {
  return !stopped_ && values_.empty() && taken_ == ready_.size() &&
         std::ranges::all_of(queries_, [](const QueryState& state) { return state.first == kNone; });
}

bool Results::has_unreleased() const {
  return !values_.empty() || std::ranges::any_of(queries_, [](const QueryState& state) {
    return state.decided > state.released;
  });
}

void Results::begin_chunk() {
  for (QueryState& state : queries_) state.decided = state.released = state.falses = 0;
  found_ = false;
}

bool Results::may_follow(const Results& earlier) const {
  for (std::size_t query = 0; query < queries_.size(); ++query) {
    const QueryState& state = queries_[query];
    const QueryState& before = earlier.queries_[query];
    const bool any = state.decided > 0 || state.first != kNone;
    if (any && (earlier.settings_.stop_at_first || before.decided + state.decided >= before.limit))
      return false;
  }
  return true;
}

void Results::take_over(const Results& earlier) {
  settings_.stop_at_first = earlier.settings_.stop_at_first;
  settings_.ready = earlier.settings_.ready;
  settings_.name_hints = earlier.settings_.name_hints;
  rules_.inherit(earlier.rules_);
  for (std::size_t query = 0; query < queries_.size(); ++query) {
    QueryState& state = queries_[query];
    const QueryState& before = earlier.queries_[query];
    state.decided += before.decided;
    state.released += before.released;
    state.falses += before.falses;
    state.limit = before.limit;
    state.done = state.done || before.done;
  }
  unfinished_ = static_cast<std::size_t>(std::ranges::count(queries_, false, &QueryState::done));
  found_ = found_ || earlier.found_;
}

void Results::offer(std::uint32_t query, Formula formula, const Message& message) {
  if (source_listener_ != nullptr) [[unlikely]] {
    source_listener_->offer(query, formula, message);
    return;
  }
  if (!needs_candidate(query, formula)) return;
  admit(query, formula, candidates_.add_node(message, false, settings_.tokens && formulas_.is_true(formula)));
}

void Results::offer_value(std::uint32_t query, const Item& item) {
  QueryState& state = queries_[query];
  if (is_false(item.kind, item.number) && state.decided < state.limit) ++state.falses;
  if (!needs_candidate(query, kTrue)) return;
  // The candidates before this one are all whole and decided, so it is released with this token.
  const std::uint32_t slot = candidates_.add_value(item.kind, item.content(content()), item.number);
  candidates_[slot].name = item.name;
  candidates_[slot].offset = item.offset;
  candidates_[slot].line = item.line;
  candidates_[slot].cells.assign(item.cells.begin(), item.cells.end());
  enqueue(query, slot);
  if (observer_ != nullptr) observer_->candidate_added(slot, candidates_[slot], kTrue);
}

void Results::offer_piece(const Item& piece, bool is_first, bool is_last) {
  if (is_first && needs_candidate(0, kTrue)) {
    in_pieces_ = candidates_.open_value(piece.kind);
    candidates_[in_pieces_].name = piece.name;
    candidates_[in_pieces_].line = piece.line;
    enqueue(0, in_pieces_);
    if (observer_ != nullptr) observer_->candidate_added(in_pieces_, candidates_[in_pieces_], kTrue);
  }
  if (in_pieces_ == kNone) return;
  candidates_.extend_value(piece.content(content()));
  if (!is_last) {
    grown();
    return;
  }
  candidates_.close_value(std::exchange(in_pieces_, kNone));
  mark_changed(0);
}

std::uint32_t Results::capture(const Message& message) {
  if (settings_.content == Content::none) return kNone;
  const std::uint32_t slot = candidates_.add_node(message);
  candidates_[slot].query = kNone;
  return slot;
}

void Results::offer_captured(std::uint32_t query, Formula formula, std::uint32_t captured) {
  if (needs_candidate(query, formula)) admit(query, formula, candidates_.copy(captured));
}

std::uint32_t Results::capture_xml(const Message& message) {
  const std::uint32_t slot = candidates_.add_node(message, true);
  candidates_[slot].query = kNone;
  return slot;
}

std::string Results::take_captured(std::uint32_t captured, bool with_declarations) {
  Result result;
  candidates_.take(captured, result);
  std::string content(result.content);
  if (settings_.stands_alone || with_declarations)
    content.insert(result.declarations_at, result.declarations);
  return content;
}

void Results::drop_captured(std::uint32_t captured) {
  if (captured != kNone) candidates_.free(captured);
}

// Counts an offer, and says whether its content is needed too.
bool Results::needs_candidate(std::uint32_t query, Formula formula) {
  QueryState& state = queries_[query];
  if (state.decided >= state.limit) return false;
  if (settings_.content == Content::none) {
    offer_count(query, formula, 1);
    return false;
  }
  if (formulas_.is_true(formula)) {
    ++state.decided;
    mark_changed(query);
  }
  return true;
}

void Results::admit(std::uint32_t query, Formula formula, std::uint32_t slot) {
  const bool decided = formulas_.is_true(formula);
  if (!decided) candidates_[slot].watch = formulas_.watch(formula, watcher_, slot);
  // A candidate that is released with this token is never held, whatever its size.
  const bool held = !decided || queries_[query].first != kNone;
  enqueue(query, slot);
  if (observer_ != nullptr) [[unlikely]]
    observer_->candidate_added(slot, candidates_[slot], formula);
  if (held) check_budget();
}

void Results::conclude(std::uint32_t query, Value value) {
  const bool enough = plan_.queries[query].stops_early && queries_[query].limit > 0;
  if (enough) {
    found_ = found_ || (settings_.stop_at_first && to_boolean(value));
    mark_done(queries_[query]);
    mark_changed(query);
  }
  values_.emplace_back(query, std::move(value));
}

void Results::determined(std::uint32_t token, bool value) {
  Candidate& candidate = candidates_[token];
  candidate.watch = kNone;
  mark_changed(candidate.query);
  if (value) {
    ++queries_[candidate.query].decided;
  } else {
    dequeue(token, false);
    candidates_.free(token);
  }
}

void Results::close_candidates(std::uint32_t depth, bool is_container) {
  if (is_container) candidates_.flush();
  while (candidates_.any_open_at(depth)) {
    const std::uint32_t slot = candidates_.close_innermost();
    if (slot != kNone && candidates_[slot].query != kNone) mark_changed(candidates_[slot].query);
  }
}

// The decided and unfinished candidate at the front of the only query, or kNone.
std::uint32_t Results::passing_candidate() {
  if (!settings_.pass_through || stopped_ || queries_[0].first == kNone) return kNone;
  const Candidate& front = candidates_[queries_[0].first];
  return front.watch == kNone && front.open ? queries_[0].first : kNone;
}

void Results::grown() {
  const std::uint32_t slot = passing_candidate();
  if (slot != kNone && candidates_.content(slot).size() >= (candidates_[slot].begun ? 1 : kPassThroughSize)) {
    ready_.push_back(slot);
    announce();
  }
  check_budget();
}

void Results::check_budget() {
  const std::uint32_t passing = passing_candidate();
  const std::size_t exempt = passing == kNone ? 0 : candidates_.content(passing).size();
  if (budget_.exceeded(exempt)) budget_.fail(reason_for_holding());
}

std::string Results::reason_for_holding() {
  for (const QueryState& state : queries_) {
    if (state.first == kNone || candidates_[state.first].watch == kNone) continue;
    const std::uint32_t origin = formulas_.waiting_on(candidates_[state.first].watch);
    if (origin == kNone) return "results wait for a qualifier";
    return "results wait for " + qualifier_of(plan_.transducers[origin]);
  }
  const bool nested =
      std::ranges::any_of(queries_, [](const QueryState& state) { return state.first != state.last; });
  return nested ? "results wait for the end of the result that they are inside"
                : "a result is kept until it ends";
}

void Results::mark_changed(std::uint32_t query) {
  if (!std::exchange(queries_[query].changed, true)) changed_.push_back(query);
}

void Results::enqueue(std::uint32_t query, std::uint32_t slot) {
  QueryState& state = queries_[query];
  Candidate& candidate = candidates_[slot];
  candidate.query = query;
  candidate.previous = state.last;
  candidate.next = kNone;
  (state.last == kNone ? state.first : candidates_[state.last].next) = slot;
  state.last = slot;
}

void Results::dequeue(std::uint32_t slot, bool released) {
  if (observer_ != nullptr) [[unlikely]]
    observer_->candidate_left(slot, released);
  const Candidate& candidate = candidates_[slot];
  QueryState& state = queries_[candidate.query];
  (candidate.previous == kNone ? state.first : candidates_[candidate.previous].next) = candidate.next;
  (candidate.next == kNone ? state.last : candidates_[candidate.next].previous) = candidate.previous;
}

// Results that are only counted never become ready, so they are all drawn at once.
void Results::draw() {
  while (!stopped_ && taken_ == ready_.size() && backlog_()) release_queries();
}

void Results::release_changed() {
  release_queries();
  if (backlog_) draw();
  if (taken_ < ready_.size()) announce();
}

void Results::release_queries() {
  if (changed_.size() > 1) std::ranges::sort(changed_);
  for (const std::uint32_t query : changed_) {
    queries_[query].changed = false;
    if (!stopped_) release_query(query);
  }
  changed_.clear();
  if (!stopped_ && (unfinished_ == 0 || (found_ && settings_.stop_at_first))) {
    release_values();
    stopped_ = true;
    cursor_->stop();
  }
}

void Results::release_query(std::uint32_t query) {
  QueryState& state = queries_[query];
  if (settings_.content == Content::none) state.released = std::min(state.decided, state.limit);
  while (state.first != kNone) {
    const std::uint32_t slot = state.first;
    const Candidate& front = candidates_[slot];
    const bool wanted = state.released < state.limit;
    if (wanted && (front.watch != kNone || front.open)) break;
    dequeue(slot, wanted);
    if (wanted) {
      ready_.push_back(slot);
      budget_.deliver(candidates_.bytes(slot));
      ++state.released;
    } else {
      if (front.watch != kNone) formulas_.cancel(front.watch);
      candidates_.free(slot);
    }
  }
  found_ = found_ || state.released > state.falses;
  if (state.released == state.limit) mark_done(state);
}

void Results::mark_done(QueryState& state) {
  if (!std::exchange(state.done, true)) --unfinished_;
}

void Results::end_input() {
  release();
  if (stopped_) return;
  for (const auto& call : at_end_) call();
  release();
  if (stopped_) return;
  release_values();
  if (taken_ < ready_.size()) announce();
}

void Results::release_values() {
  std::ranges::sort(values_, {}, [](const auto& entry) { return entry.first; });
  for (const auto& [query, value] : std::exchange(values_, {})) {
    for_each_result(value, [this, owner = query](ResultKind kind, std::string_view text, double number) {
      release_value(owner, kind, text, number);
    });
  }
}

void Results::release_value(std::uint32_t query, ResultKind kind, std::string_view text, double number) {
  QueryState& state = queries_[query];
  if (state.released == state.limit) return;
  ++state.released;
  if (observer_ != nullptr) observer_->value_released(text);
  found_ = found_ || !is_false(kind, number);
  if (settings_.content == Content::none) return;
  const std::uint32_t slot = candidates_.add_value(kind, text, number);
  candidates_[slot].query = query;
  ready_.push_back(slot);
}

void Results::announce() {
  if (settings_.ready) settings_.ready();
}

}  // namespace xsift::runtime
