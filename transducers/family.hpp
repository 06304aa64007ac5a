// FA: many queries that differ only in the constant of one qualifier, whose value may come after their
// results.
//
//   //a[b = 1]/c, //a[b = 2]/c, … on <a><c/><b>2</b></a>     <c/> is kept once, and goes to the second query
//
// Each activation is a context. One path leads from it to the compared nodes, and ends in an AC that reports
// their values for a look-up. The other leads to the candidates, and ends in the family's OU.
//
// A query hears of nothing until its constant is found in a context that has a candidate. It is then offered
// that candidate and all undecided ones before it, so that its results come in order and as early as they
// would alone.
#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "transducers/accumulator.hpp"
#include "transducers/core/constant_index.hpp"

namespace xsift::transducers {

class FamilyTransducer final : public Transducer,
                               public AccumulatorTransducer::Consumer,
                               private Routes::Destination {
 public:
  explicit FamilyTransducer(const Place& place);

  void connect(std::uint32_t tape, Receiver& next) override { (tape == 0 ? to_results_ : to_keys_) = &next; }
  void attach(std::uint32_t /*operand*/, AccumulatorTransducer& accumulator) override {
    keys_ = &accumulator;
  }

  void activate(Activation activation) override;
  // Called by the family's OU.
  void add_candidate(Activation activation);

 private:
  // A key is the place of the first query with some constant.
  struct Context {
    std::uint32_t holders;
    bool complete;                                         // no further key will be found
    std::vector<std::uint32_t> found;                      // the keys found so far
    std::unordered_map<std::uint32_t, Formula> variables;  // kTrue for those, and an open one for some others
    std::vector<std::uint64_t> candidates;                 // while it is not complete
  };

  struct Candidate {
    std::uint32_t captured;
    std::uint32_t incomplete;  // how many of its contexts are incomplete
    std::vector<Routes::Arrival> contexts;
  };

  // Candidates are ordered by the serial of their messages.
  using Candidates = std::map<std::uint64_t, Candidate>;

  [[nodiscard]] bool is_undecided(std::uint32_t /*context*/) const override { return true; }
  bool preview(std::uint32_t context, std::uint32_t operand, const runtime::Contribution& node) override;
  void completed(std::uint32_t context) override;
  void retired(std::uint32_t context) override { let_go(context); }
  void closed(std::uint32_t context) override { let_go(context); }
  [[nodiscard]] bool wants_more(std::uint32_t context) const override;

  Formula has_key(std::uint32_t context, std::uint32_t key);
  void offer_through(std::uint64_t serial, std::uint32_t key);
  void forget(Candidates::iterator candidate);
  void let_go(std::uint32_t context);

  const compiler::Lookup& lookup_;
  const std::string& holder_;
  ConstantIndex index_;
  std::vector<std::uint32_t> next_alike_;  // the next member with the same constant
  std::vector<std::uint64_t> offered_;     // for each key, the last candidate that its queries have seen
  AccumulatorTransducer* keys_ = nullptr;
  Receiver* to_keys_ = nullptr;
  Receiver* to_results_ = nullptr;
  Pool<Context> contexts_;
  Candidates candidates_;
};

// The OU of a family.
class FamilyOutput final : public Transducer {
 public:
  FamilyOutput(const Place& place, FamilyTransducer& family) : Transducer(place), family_(family) {}

  void activate(Activation activation) override { family_.add_candidate(activation); }

 private:
  FamilyTransducer& family_;
};

}  // namespace xsift::transducers
