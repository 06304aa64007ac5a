#include "backends/hlqt/buffers.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace xsift::hlqt {
namespace {

// Adding numbers up early changes the rounding of a sum, so that waits until so many are buffered.
constexpr std::uint64_t kMostSeparateNumbers = 2048;
// Results checks the budget for the nodes that it stores. This catches those that it only counts.
constexpr std::size_t kBuffersPerCheck = 1024;
constexpr std::uint32_t kShortBlist = 256;

}  // namespace

using runtime::Truth;

Buffers::Buffers(const StaticTree& tree, runtime::Results& results, TextReaders& texts)
    : results_(results), texts_(texts), totals_(tree.plan().queries.size()) {
  for (std::uint32_t query = 0; query < totals_.size(); ++query) {
    const auto fold = tree.fold(query);
    if (!fold) continue;
    Total& total = *(totals_[query] = std::make_unique<Total>());
    total.fold = *fold;
    total.accumulator.reset(*fold, true);
    if (*fold == runtime::Fold::count) continue;
    using Take = compiler::Reading::Take;
    const bool is_extreme = *fold == runtime::Fold::min || *fold == runtime::Fold::max;
    total.reader = std::make_unique<TextReader>(
        compiler::Reading{is_extreme ? Take::number_or_text : Take::number_or_head}, results,
        [this](Id id, const runtime::Value& value) { measured(id, value); });
  }
}

void Buffers::output(std::uint32_t query, const runtime::Message& message) {
  if (!totals_[query]) {
    results_.offer(query, runtime::kTrue, message);
  } else if (totals_[query]->reader) {
    measure(query, message, Truth::yes);
  } else {
    totals_[query]->accumulator.add({}, true);
  }
}

Buffers::Id Buffers::buffer(std::uint32_t query, const runtime::Message& message) {
  if (totals_[query]) {
    check_budget();
    return measure(query, message, Truth::unknown);
  }
  const Id id = make(query);
  const runtime::Formula variable = buffers_[id].variable = results_.formulas().variable();
  results_.formulas().hold_open(variable);
  results_.offer(query, variable, message);
  if (buffers_.used() % kBuffersPerCheck == 0) check_budget();
  return id;
}

void Buffers::check_budget() {
  if (results_.budget().exceeded()) results_.budget().fail("results wait for a qualifier");
}

Buffers::Id Buffers::make(std::uint32_t query) {
  const Id id = buffers_.take();
  buffers_[id] = {.query = query};
  results_.budget().add(sizeof(Buffer));
  return id;
}

void Buffers::free(Id id) {
  set_amount(buffers_[id], {});
  buffers_.give_back(id);
  results_.budget().remove(sizeof(Buffer));
}

void Buffers::free_pointer(std::uint32_t pointer) {
  pointers_.give_back(pointer);
  results_.budget().remove(sizeof(Pointer));
}

void Buffers::put(Id buffer, Blist& blist) {
  if (!blist.empty() && pointers_[blist.tail].buffer == buffer) return;
  merge_amounts(blist);
  const std::uint32_t pointer = pointers_.take();
  results_.budget().add(sizeof(Pointer));
  pointers_[pointer] = {buffer, kNone};
  ++buffers_[buffer].counter;
  Blist one{pointer, pointer, 1};
  splice(one, blist);
}

void Buffers::splice(Blist& from, Blist& to) {
  if (from.empty()) return;
  (to.empty() ? to.head : pointers_[to.tail].next) = from.head;
  to.added += from.added + from.kept;
  to.tail = std::exchange(from, {}).tail;
}

void Buffers::upload(Blist& from, Blist& to) {
  splice(from, to);
  merge_amounts(to);
}

// Whenever a blist has doubled, the buffers of each aggregate that only it points to become one.
void Buffers::merge_amounts(Blist& blist) {
  if (blist.added < std::max(blist.kept, kShortBlist)) return;
  std::unordered_map<std::uint32_t, Id> latest;  // by query
  std::uint32_t pointer = std::exchange(blist, {}).head;
  while (pointer != kNone) {
    const auto [id, next] = pointers_[pointer];
    const auto [earlier, is_first] = latest.try_emplace(buffers_[id].query, id);
    if (!is_first && absorb(earlier->second, id)) {
      free_pointer(pointer);
    } else {
      earlier->second = id;
      pointers_[pointer].next = kNone;
      Blist one{pointer, pointer, 1};
      splice(one, blist);
    }
    pointer = next;
  }
  blist.kept = std::exchange(blist.added, 0);
}

// Whether one of two pointers in a blist can stand for both.
bool Buffers::absorb(Id kept, Id later) {
  Buffer& a = buffers_[kept];
  Buffer& b = buffers_[later];
  if (kept == later) {
    --a.counter;
    return true;
  }
  const auto is_alone = [](const Buffer& buffer) {
    return buffer.counter == 1 && !buffer.reading && buffer.verdict == Truth::unknown;
  };
  if (a.query != b.query || a.query == kNone || !totals_[a.query] || !is_alone(a) || !is_alone(b))
    return false;
  Total& total = *totals_[a.query];
  if (total.reader && total.unsettled < kMostSeparateNumbers) return false;
  runtime::Contribution both = contribution_of(a);
  both.absorb(total.fold, contribution_of(b));
  set_amount(a, {both.count, std::move(both.value), both.mixed});
  --total.unsettled;
  free(later);
  return true;
}

void Buffers::share(Blist& from, Blist& one, Blist& other) {
  if (from.empty()) return;
  if (from.head != from.tail) {
    const Id wrapper = make(kNone);
    buffers_[wrapper].wrapped = std::exchange(from, {});
    put(wrapper, from);
  }
  put(pointers_[from.head].buffer, other);
  upload(from, one);
}

void Buffers::settle(Blist& blist, bool flush) {
  while (!blist.empty()) {
    const Pointer pointer = pointers_[blist.head];
    free_pointer(std::exchange(blist.head, pointer.next));
    Buffer& buffer = buffers_[pointer.buffer];
    --buffer.counter;
    if (buffer.verdict == Truth::unknown && (flush || buffer.counter == 0)) {
      buffer.verdict = flush ? Truth::yes : Truth::no;
      if (buffer.query == kNone) {
        splice(buffer.wrapped, blist);
      } else if (!totals_[buffer.query]) {
        if (flush) results_.formulas().witness(buffer.variable, runtime::kTrue);
        results_.formulas().drop_open(buffer.variable);
      } else if (!buffer.reading) {
        add_to_total(buffer);
      }
    }
    if (buffer.counter == 0 && !buffer.reading) free(pointer.buffer);
  }
}

Buffers::Id Buffers::measure(std::uint32_t query, const runtime::Message& message, Truth verdict) {
  Total& total = *totals_[query];
  const Id id = make(query);
  Buffer& buffer = buffers_[id];
  buffer.verdict = verdict;
  buffer.serial = ++serial_;
  buffer.amount.count = 1;
  buffer.reading = total.reader != nullptr;
  ++total.unsettled;
  if (total.reader) texts_.read(*total.reader, id, message);
  return id;
}

void Buffers::set_amount(Buffer& buffer, runtime::Aggregate amount) {
  results_.budget().remove(buffer.amount.text_bytes());
  results_.budget().add(amount.text_bytes());
  buffer.amount = std::move(amount);
}

void Buffers::measured(Id id, const runtime::Value& value) {
  Buffer& buffer = buffers_[id];
  buffer.reading = false;
  set_amount(buffer, {1, value});
  if (buffer.verdict == Truth::unknown) return;
  add_to_total(buffer);
  if (buffer.counter == 0) free(id);
}

runtime::Contribution Buffers::contribution_of(const Buffer& buffer) {
  return {buffer.serial, buffer.amount.count, buffer.amount.so_far, buffer.amount.mixed};
}

void Buffers::add_to_total(const Buffer& buffer) {
  Total& total = *totals_[buffer.query];
  const bool in_order = --total.unsettled == 0;
  const std::size_t before = total.accumulator.bytes();
  if (buffer.verdict == Truth::yes) {
    total.accumulator.add(contribution_of(buffer), in_order);
  } else if (in_order) {
    total.accumulator.catch_up();
  }
  results_.budget().remove(before);
  results_.budget().add(total.accumulator.bytes());
}

void Buffers::end_input() {
  for (std::uint32_t query = 0; query < totals_.size(); ++query) {
    if (totals_[query]) results_.conclude(query, totals_[query]->accumulator.value(results_.rules()));
  }
}

}  // namespace xsift::hlqt
