// Shared counted buffers. A potential result has one buffer, whose counter is the number of blists that point
// to it. The first flush makes it a result; it is dropped when the last pointer is removed.
//
//   //a[f]//c on <a><a><c/></a><f/>     the inner <a> lets go of <c/>, and the outer one flushes it at <f>
//
// runtime::Results stores a node's bytes, under one variable that its buffer sets or closes. For an aggregate
// the buffer holds the number itself. A blist that two dnodes must share is first wrapped in one buffer, so
// that sharing and uploading take constant time.
#pragma once

#include <memory>
#include <vector>

#include "backends/hlqt/static_tree.hpp"
#include "backends/hlqt/text_readers.hpp"
#include "runtime/values/fold.hpp"

namespace xsift::hlqt {

struct Blist {
  std::uint32_t head = kNone;
  std::uint32_t tail = kNone;
  std::uint32_t added = 0;  // pointers added since the last merge
  std::uint32_t kept = 0;   // pointers that the last merge kept

  [[nodiscard]] bool empty() const { return head == kNone; }
};

class Buffers {
 public:
  using Id = std::uint32_t;

  Buffers(const StaticTree& tree, runtime::Results& results, TextReaders& texts);
  Buffers(const Buffers&) = delete;
  Buffers& operator=(const Buffers&) = delete;

  // The node at the message is a result of the query.
  void output(std::uint32_t query, const runtime::Message& message);
  // The node at the message may be a result of the query. The buffer must be put in a blist.
  Id buffer(std::uint32_t query, const runtime::Message& message);

  void put(Id buffer, Blist& blist);
  // Both leave `from` empty.
  void upload(Blist& from, Blist& to);
  void share(Blist& from, Blist& one, Blist& other);
  // Flushes or removes every buffer that the blist points to.
  void settle(Blist& blist, bool flush);

  // Hands over the aggregates.
  void end_input();

 private:
  struct Buffer {
    // The next three members lie in its padding, since thousands of buffers may wait at once.
    [[no_unique_address]] runtime::Aggregate amount;
    runtime::Truth verdict = runtime::Truth::unknown;
    bool reading = false;
    std::uint32_t counter = 0;
    std::uint32_t query = kNone;  // none if it wraps a blist
    runtime::Formula variable = runtime::kFalse;
    Blist wrapped;
    std::uint64_t serial = 0;
  };
  struct Pointer {
    Id buffer;
    std::uint32_t next;
  };
  struct Total {
    runtime::Fold fold;
    runtime::Accumulator accumulator;
    std::unique_ptr<TextReader> reader;  // none for count
    std::uint64_t unsettled = 0;
  };

  static runtime::Contribution contribution_of(const Buffer& buffer);
  Id make(std::uint32_t query);
  void free(Id id);
  void free_pointer(std::uint32_t pointer);
  void splice(Blist& from, Blist& to);
  void merge_amounts(Blist& blist);
  bool absorb(Id kept, Id later);
  Id measure(std::uint32_t query, const runtime::Message& message, runtime::Truth verdict);
  void set_amount(Buffer& buffer, runtime::Aggregate amount);
  void measured(Id id, const runtime::Value& value);
  void add_to_total(const Buffer& buffer);
  void check_budget();

  runtime::Results& results_;
  TextReaders& texts_;
  std::vector<std::unique_ptr<Total>> totals_;  // by query; none if it selects nodes
  Pool<Buffer> buffers_;
  Pool<Pointer> pointers_;
  std::uint64_t serial_ = 0;
};

}  // namespace xsift::hlqt
