// Results that are computed from the nodes of a path, such as the rows of a table. Each node has a place in a
// queue, in document order. What is put there is released when its formula is true and its turn has come.
#pragma once

#include <deque>
#include <exception>
#include <span>
#include <string>
#include <vector>

#include "runtime/results/results.hpp"
#include "runtime/results/term.hpp"

namespace xsift::runtime {

class ComputedResults final : Watcher {
 public:
  using Place = std::uint64_t;

  // Takes what is released, if that is not itself the query's result.
  class Consumer {
   public:
    // Each place is announced at its node, and again, in the same order, when it leaves the queue.
    virtual void place_reserved() {}
    virtual void place_left() {}
    virtual void take_item(const Item& /*item*/) {}
    virtual void take_terms(std::span<const Term> /*terms*/) {}
    virtual void take_fault(const std::exception_ptr& fault) { std::rethrow_exception(fault); }

   protected:
    ~Consumer() = default;
  };

  // `holder` is what the error calls this queue if it would hold too much. `consumer` may be null.
  ComputedResults(Results& results, std::uint32_t query, std::string_view holder, Consumer* consumer);

  Place reserve(Formula formula);
  // Returns false once the place's formula is false.
  [[nodiscard]] bool is_wanted(Place place) const;
  // Whether the place's formula is true or false by now.
  [[nodiscard]] bool is_decided(Place place) const;
  void add(Place place, const Item& item);
  void add_terms(Place place, std::span<const Term> terms);
  // Runs what adds to a place. An error in the data counts only if the place's formula is true, and in its
  // turn. Returns false if there was one.
  template <typename Work>
  bool attempt(Place place, const Work& work) {
    try {
      work();
      return true;
    } catch (const InputError&) {
      if (is_wanted(place)) queue_[place - front_].fault = std::current_exception();
      return false;
    }
  }
  void add(Place place, const Value& value);
  // Says that nothing more will be added at this place.
  void finish(Place place);

 private:
  struct Entry {
    Formula formula;
    bool finished = false;
    std::vector<KeptItem> items;
    std::vector<Term> terms{};  // of its tuples, one after another
    std::exception_ptr fault{};
  };

  void determined(std::uint32_t token, bool value) override;
  void release();
  void offer(const Item& item);

  Results& results_;
  std::uint32_t query_;
  std::string_view holder_;
  std::uint32_t watcher_;
  std::deque<Entry> queue_;
  Consumer* consumer_;
  std::size_t width_ = 0;  // of a tuple
  Place front_ = 0;
  bool watching_ = false;  // whether the formula of the first place is being watched
};

}  // namespace xsift::runtime
