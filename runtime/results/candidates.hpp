// The content of candidates: taken from the stream while their nodes are open, and kept until they are freed.
// Whether and when a candidate becomes a result is for Results to say.
#pragma once

#include <array>
#include <bit>
#include <memory>
#include <string>
#include <vector>

#include "runtime/context/message.hpp"
#include "runtime/context/result.hpp"
#include "runtime/formulas/formulas.hpp"
#include "runtime/results/byte_store.hpp"

namespace xsift::runtime {

// compiler::Kinds and ResultKind list the kinds of node in the same order.
inline ResultKind result_kind(compiler::Kinds kind) {
  return static_cast<ResultKind>(std::countr_zero(kind));
}

struct Candidate {
  enum class Store : std::uint8_t { markup, text, values, tokens };

  std::uint32_t query = 0;
  std::uint32_t previous = kNone;  // in its query's queue
  std::uint32_t next = kNone;
  Formulas::Watch watch = kNone;   // while it is undecided
  ByteStore::Range range = kNone;  // kNone once it is freed
  std::uint32_t name_size = 0;
  std::uint32_t own_bytes = 0;  // the size of the declarations that it was the first to keep
  ResultKind kind = ResultKind::element;
  Store store = Store::values;
  bool open = false;
  bool begun = false;  // a piece of it has been handed out
  std::uint64_t offset = 0;
  std::uint64_t line = 0;
  double number = 0;
  std::string name;
  std::vector<CellSpan> cells;
  std::shared_ptr<const std::string> declarations;
};

class Candidates {
 public:
  Candidates(Budget& budget, Content content, bool details)
      : budget_(budget),
        stores_{ByteStore(budget), ByteStore(budget), ByteStore(budget), ByteStore(budget)},
        content_(content),
        details_(details) {}

  void start(xml::Cursor& cursor) { cursor_ = &cursor; }

  std::uint32_t add_node(const Message& message, bool as_xml = false, bool as_tokens = false);
  std::uint32_t add_value(ResultKind kind, std::string_view text, double number);
  // A value that comes in pieces. No other value may be added until it is closed.
  std::uint32_t open_value(ResultKind kind);
  void extend_value(std::string_view piece) { store(Candidate::Store::values).append(piece); }
  void close_value(std::uint32_t slot);
  // Another candidate for the same node, which shares its bytes.
  std::uint32_t copy(std::uint32_t slot);
  void free(std::uint32_t slot);
  Candidate& operator[](std::uint32_t slot) { return pool_[slot]; }

  // These say whether any candidate took the bytes.
  bool markup(std::string_view bytes) { return append(Candidate::Store::markup, bytes); }
  bool text(std::string_view piece) { return append(Candidate::Store::text, piece); }
  ByteStore& token_store() { return store(Candidate::Store::tokens); }

  [[nodiscard]] bool any_open_at(std::uint32_t depth) const {
    return !open_.empty() && open_.back().depth == depth;
  }
  // Brings in the last bytes of the element or root node that has just ended. They arrive through markup().
  void flush() {
    if (store(Candidate::Store::markup).has_open()) cursor_->flush();
  }
  // Closes the innermost open candidate. Returns kNone if it had been freed.
  std::uint32_t close_innermost();

  [[nodiscard]] std::string_view content(std::uint32_t slot) {
    return store(pool_[slot].store).view(pool_[slot].range);
  }
  [[nodiscard]] std::size_t bytes(std::uint32_t slot) { return kCandidateBytes + content(slot).size(); }
  // Hands out what it has so far. A whole candidate is freed; the views last until more is added.
  void take(std::uint32_t slot, Result& result);

  void compact();

 private:
  // What a candidate costs, counting its range and the watch on its formula.
  static constexpr std::size_t kCandidateBytes = sizeof(Candidate) + 64;

  struct Open {
    std::uint32_t depth;
    std::uint32_t slot;
  };

  ByteStore& store(Candidate::Store which) { return stores_[static_cast<std::size_t>(which)]; }
  bool append(Candidate::Store which, std::string_view bytes) {
    if (!store(which).has_open()) return false;
    store(which).append(bytes);
    return true;
  }
  std::uint32_t add(ResultKind kind, Candidate::Store which);
  void give_back(std::uint32_t slot);

  Budget& budget_;
  xml::Cursor* cursor_ = nullptr;
  Pool<Candidate> pool_;
  std::array<ByteStore, 4> stores_;
  std::vector<Open> open_;
  Content content_;
  bool details_;
};

}  // namespace xsift::runtime
