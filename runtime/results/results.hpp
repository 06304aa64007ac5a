// The results of one input: what OU, or another backend, does with its candidates.
//
// Each query has a queue in document order. A candidate leaves it as a result when its formula is true, its
// node has ended and it is at the front; it is dropped, wherever it stands, the moment its formula is false.
//
//   root.a[b].c on <a><c/><b/></a>     <c/> waits under the variable of [b], and is released at <b>
#pragma once

#include <vector>

#include "compiler/ir/plan.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/results/candidates.hpp"
#include "runtime/results/counted_candidates.hpp"
#include "runtime/results/source_listener.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

class Results final : Watcher {
 public:
  Results(const compiler::Plan& plan, RunSettings settings);
  Results(const Results&) = delete;
  Results& operator=(const Results&) = delete;

  // For the engine.

  // The next released result or piece, if there is one. There never is with Content::none.
  bool next(Result& result);
  // Results released so far.
  [[nodiscard]] std::uint64_t count(std::uint32_t query) const { return queries_[query].released; }
  // Whether there was a node, or a value other than false.
  [[nodiscard]] bool found() const { return found_; }
  void stop();
  [[nodiscard]] bool stopped() const { return stopped_; }
  // While results are announced: how far the input has got.
  [[nodiscard]] std::uint64_t input_offset() const { return cursor_->offset(); }
  [[nodiscard]] std::uint64_t peak_bytes() const { return budget_.peak(); }

  // For an input that is read in chunks.

  // Whether no result waits, for its verdict or to be taken.
  [[nodiscard]] bool at_rest() const;
  // Whether a result has been decided, but not yet counted.
  [[nodiscard]] bool has_unreleased() const;
  // Drops the results so far.
  void begin_chunk();
  // False if `earlier` would have left out some of this chunk's results, or stopped at one.
  [[nodiscard]] bool may_follow(const Results& earlier) const;
  // Takes on the limits, `ready` and `name_hints` of `earlier`, and adds its counts.
  void take_over(const Results& earlier);

  // For a backend.

  Formulas& formulas() { return formulas_; }
  Budget& budget() { return budget_; }
  EvaluationContext& rules() { return rules_; }
  [[nodiscard]] Content content() const { return settings_.content; }
  [[nodiscard]] const compiler::Plan& plan() const { return plan_; }

  // For the recorder of tokens.
  [[nodiscard]] bool keeps_tokens() const { return settings_.tokens; }
  ByteStore& token_store() { return candidates_.token_store(); }
  void tokens_added() {
    if (budget_.exceeded() && !stopped_) check_budget();
  }

  // From now on the candidates go to the listener, which must outlast the run's reading.
  void divert(SourceListener& listener) { source_listener_ = &listener; }
  [[nodiscard]] SourceListener* source_listener() const { return source_listener_; }

  // For a trace.
  void observe(Observer& observer) {
    observer_ = &observer;
    formulas_.observe(observer);
  }
  // The formula of a candidate that is held. Call it between tokens.
  [[nodiscard]] Formula formula_of(std::uint32_t slot) {
    return candidates_[slot].watch == kNone ? kTrue : formulas_.watched(candidates_[slot].watch);
  }

  void start_input(xml::Cursor& cursor);
  // A backend calls this from xml::Handler::classify().
  void saw(const xml::Name& name) const;
  // The node at the message is a result of the query if the formula is true. Nodes come in document order.
  void offer(std::uint32_t query, Formula formula, const Message& message);
  // offer() for several nodes at once, where results have no content.
  void offer_count(std::uint32_t query, Formula formula, std::uint64_t count) {
    if (formula == kTrue || formulas_.is_true(formula)) {
      accept_count(query, count);
    } else if (!formulas_.is_false(formula)) {
      counted_.add(query, formula, count);
    }
  }
  // offer() in two steps, for a node whose queries are not known yet. Each query must still get its nodes in
  // document order.
  std::uint32_t capture(const Message& message);
  void offer_captured(std::uint32_t query, Formula formula, std::uint32_t captured);
  void drop_captured(std::uint32_t captured);
  // For a projection: captures an element or the root as XML, whatever form results have, and takes that XML
  // once the node has ended. It has the declarations that it inherits if results do, or if they are asked
  // for.
  std::uint32_t capture_xml(const Message& message);
  std::string take_captured(std::uint32_t captured, bool with_declarations);
  // The next result of a query that computes its results.
  void offer_value(std::uint32_t query, const Item& item);
  // The same in pieces, for the only query of a run that passes results through.
  [[nodiscard]] bool passes_through() const { return settings_.pass_through; }
  void offer_piece(const Item& piece, bool is_first, bool is_last);
  // Schedules a call for results that are complete only at the end of the input.
  void call_at_end(std::function<void()> call) { at_end_.push_back(std::move(call)); }
  // For the only query, if more of its results can become ready at once than memory holds. Each call of
  // `offer_next` offers one, or returns false. It is called as results are taken, so next() may throw.
  void draw_from(std::function<bool()> offer_next) { backlog_ = std::move(offer_next); }
  // Says that `offer_next` may have something new.
  void backlog_changed() { mark_changed(0); }
  [[nodiscard]] std::uint64_t rows_before() const { return settings_.rows_before; }
  // The value of a query that selects no nodes.
  void conclude(std::uint32_t query, Value value);
  void markup(std::string_view bytes) {
    if (candidates_.markup(bytes)) grown();
  }
  void text(std::string_view piece) {
    if (candidates_.text(piece)) grown();
  }
  // The end of an element, a text node or the root node.
  void end_node(std::uint32_t depth, bool is_container) {
    if (candidates_.any_open_at(depth)) close_candidates(depth, is_container);
  }
  // After each token, once all that it determines is known.
  void release() {
    if (!changed_.empty()) release_changed();
  }
  void end_input();

 private:
  struct QueryState {
    std::uint32_t first = kNone;
    std::uint32_t last = kNone;
    std::uint64_t decided = 0;  // candidates found true, released or not
    std::uint64_t released = 0;
    std::uint64_t falses = 0;  // results that are the value false, which found() ignores
    std::uint64_t limit = kUnlimited;
    bool changed = false;
    bool done = false;
  };

  void determined(std::uint32_t token, bool value) override;
  // Only the first result and the one that reaches the limit change more than the count.
  void accept_count(std::uint32_t query, std::uint64_t count) {
    QueryState& state = queries_[query];
    state.decided += count;
    if (found_ && state.decided < state.limit) {
      state.released = state.decided;
    } else {
      mark_changed(query);
    }
  }
  bool needs_candidate(std::uint32_t query, Formula formula);
  void admit(std::uint32_t query, Formula formula, std::uint32_t slot);
  void close_candidates(std::uint32_t depth, bool is_container);
  void grown();
  void check_budget();
  [[nodiscard]] std::string reason_for_holding();
  [[nodiscard]] std::uint32_t passing_candidate();

  void mark_changed(std::uint32_t query);
  void enqueue(std::uint32_t query, std::uint32_t slot);
  void dequeue(std::uint32_t slot, bool released);
  void draw();
  void release_changed();
  void release_queries();
  void release_query(std::uint32_t query);
  void release_values();
  void release_value(std::uint32_t query, ResultKind kind, std::string_view text, double number);
  void mark_done(QueryState& state);
  void announce();

  const compiler::Plan& plan_;
  RunSettings settings_;
  Formulas formulas_;
  Budget budget_;
  EvaluationContext rules_;
  Candidates candidates_;
  CountedCandidates counted_;
  std::uint32_t watcher_;
  xml::Cursor* cursor_ = nullptr;
  Observer* observer_ = nullptr;
  SourceListener* source_listener_ = nullptr;

  std::vector<QueryState> queries_;
  std::vector<std::uint32_t> changed_;
  std::vector<std::pair<std::uint32_t, Value>> values_;  // they wait for the run to end well
  std::vector<std::function<void()>> at_end_;
  std::function<bool()> backlog_;
  std::vector<std::uint32_t> ready_;
  std::size_t taken_ = 0;            // how many of ready_ have been handed out
  std::uint32_t in_pieces_ = kNone;  // the candidate that offer_piece() adds to
  std::size_t unfinished_;
  bool found_ = false;
  bool stopped_ = false;
};

}  // namespace xsift::runtime
