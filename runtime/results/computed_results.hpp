// Results that are computed from the nodes of a path, such as the rows of a table. Each node has a place in a
// queue, in document order. What is put there is released when its formula is true and its turn has come.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "runtime/results/results.hpp"
#include "runtime/values/element_builder.hpp"

namespace xsift::runtime {

class ComputedResults final : Watcher {
 public:
  using Place = std::uint64_t;

  // `holder` is what the error calls this queue if it would hold too much.
  ComputedResults(Results& results, std::uint32_t query, std::string_view holder);

  Place reserve(Formula formula);
  // Returns false once the place's formula is false.
  [[nodiscard]] bool is_wanted(Place place) const;
  void add(Place place, const Item& item);
  void add(Place place, const Value& value);
  // Says that nothing more will be added at this place.
  void finish(Place place);

 private:
  struct Entry {
    Formula formula;
    bool finished = false;
    std::vector<KeptItem> items;
  };

  void determined(std::uint32_t token, bool value) override;
  void release();
  void offer(const Item& item);

  Results& results_;
  std::uint32_t query_;
  std::string_view holder_;
  std::uint32_t watcher_;
  std::deque<Entry> queue_;
  std::optional<ElementBuilder> enclosure_;  // if the results are the content of one element
  Place front_ = 0;
  bool watching_ = false;  // whether the formula of the first place is being watched
};

}  // namespace xsift::runtime
