// A node that a constructor has made.
//
// Most are only written out, so one is kept as its XML and text. It is read into a tree when a path first
// enters it.
#pragma once

#include <memory>
#include <string_view>

#include "runtime/context/budget.hpp"
#include "runtime/values/value.hpp"

namespace xsift::runtime {

// Makes the nodes of one evaluator, and must outlast them.
class NodeMaker {
 public:
  NodeMaker(Budget& budget, std::string_view holder);
  NodeMaker(const NodeMaker&) = delete;
  NodeMaker& operator=(const NodeMaker&) = delete;
  ~NodeMaker();

  // Copies the item. Throws LimitError.
  Node make(const Item& item);

 private:
  class Constructed;
  class TreeReader;

  Budget& budget_;
  std::string_view holder_;
  std::uint64_t made_ = 0;
  std::unique_ptr<TreeReader> reader_;  // it is costly to set up, so all the nodes share one
};

}  // namespace xsift::runtime
