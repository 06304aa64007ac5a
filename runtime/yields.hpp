// Results that are computed from the nodes of a path, such as the rows of a table. Each node has a place in a
// queue, in document order. What is put there is released when its formula is true and its turn has come.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "runtime/results.hpp"

namespace xsift::runtime {

class Yields final : Watcher {
 public:
  using Place = std::uint64_t;

  // `holder` names it when it would hold too much.
  Yields(Results& results, std::uint32_t query, std::string_view holder);

  Place reserve(Formula formula);
  // False once its formula is.
  [[nodiscard]] bool is_wanted(Place place) const;
  // An element's text is its XML, or its string value under Content::text.
  void add(Place place, ResultKind kind, std::string_view text, double number = 0);
  void add(Place place, const Value& value);
  // Nothing more will be added there.
  void finish(Place place);

 private:
  struct Item {
    ResultKind kind;
    double number;
    std::string text;
  };
  struct Entry {
    Formula formula;
    bool finished = false;
    std::vector<Item> items;
  };

  void determined(std::uint32_t token, bool value) override;
  void release();

  Results& results_;
  std::uint32_t query_;
  std::string_view holder_;
  std::uint32_t watcher_;
  std::deque<Entry> queue_;
  Place front_ = 0;
  bool watching_ = false;  // the front's formula
};

}  // namespace xsift::runtime
