// The keys of a sequence's items in sorted order, so that those equal to, below or above a probe are
// neighbours.
//
//   keys 7, 3, 5 and `key < 6`     sorted 3 5 7; the first two match, and their number is known at once
//
// Texts, numbers and times are sorted apart, since each compares in its own way. Where the order cannot tell,
// as with a boolean, or a decimal that is longer than a double, the index only names candidates.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/ir/expr.hpp"
#include "runtime/context/budget.hpp"
#include "runtime/context/evaluation_context.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

using Positions = std::vector<std::uint32_t>;  // in a sequence, rising

class JoinIndex : public std::enable_shared_from_this<JoinIndex> {
 public:
  struct Found {
    SequencePtr matches;  // if this is set, these are the answer
    Positions positions;
    bool exact = true;  // if not, the condition must be tried at each position
  };

  // `condition` compares the key with the probe, generally or as `eq` and `lt` do.
  JoinIndex(SequencePtr items, const compiler::Expr& condition, EvaluationContext& rules, Budget& budget,
            std::string_view holder);

  // Call it for each position in turn, and then finish(). An item without a key is always a candidate.
  void add(std::uint32_t position, const std::optional<Value>& key);
  void finish();

  // Nothing if any item may match.
  [[nodiscard]] std::optional<Found> find(const Value& probe) const;

 private:
  class Matches;

  // A text that reads as a number is also in `numeral`; but `<` reads all texts so, and has them in `number`.
  enum class Domain : std::uint8_t { text, numeral, number, time, unknown };

  struct Entry {
    double key;  // for a text, its number in `texts_`
    std::uint32_t position;
    Domain domain;
  };

  struct Run {
    std::size_t begin;
    std::size_t end;
  };

  struct Search {
    std::vector<Run> runs;
    bool exact = true;
  };

  void add_item(std::uint32_t position, const Value& item);
  void add_entry(Domain domain, double key, std::uint32_t position);
  [[nodiscard]] bool search_item(const Value& item, Search& search) const;
  void search_text(std::string_view text, Search& search) const;
  void search_key(Domain domain, double probe, bool exact, Search& search) const;
  void search_all(Domain domain, Search& search) const;
  [[nodiscard]] Run run_of(Domain domain, double least, double greatest) const;

  SequencePtr items_;
  compiler::Comparison comparison_;
  bool of_single_values_;
  EvaluationContext& rules_;
  Charge charge_;
  std::vector<Entry> entries_;
  std::unordered_map<std::string, std::uint32_t> texts_;
  // For an ordering in which no item has two entries: the place of each item's entry, or kNone.
  std::vector<std::uint32_t> ranks_;
  bool repeats_ = false;
  bool rounds_ = false;  // a key has more digits than its entry
};

}  // namespace xsift::runtime
