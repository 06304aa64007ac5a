// Turns the bindings of one subscription into its results.
//
// Nodes come once each, oldest document first. Anything else is worked out once for each combination of the
// variables that `return` mentions, in their order.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "messaging/pubsub/join/evaluation.hpp"
#include "xsift/broker.hpp"

namespace xsift::pubsub {

class ResultCollector {
 public:
  ResultCollector(Evaluation& evaluation, std::uint64_t max_buffer)
      : evaluation_(evaluation), max_buffer_(max_buffer) {}

  void begin(const Subscription& subscription, std::uint64_t document);
  // `rows` is by side. The same binding may come again.
  void add(std::span<const Row> rows);
  // Adds the results of a query that is tried on every document. The value `false` is no result.
  void add_all(const Table& table);
  // The results last until the next begin(). Throws LimitError, as add() does.
  std::span<const Notification::Result> finish();

 private:
  void drop_repeats();
  void evaluate_bindings();
  void charge(std::size_t bytes);

  Evaluation& evaluation_;
  std::uint64_t max_buffer_;
  std::uint64_t bytes_ = 0;
  const Subscription* subscription_ = nullptr;
  std::vector<const Node*> nodes_;
  std::size_t distinct_ = 0;  // how many there were when repeats were last dropped
  // By the document and place of each reported variable.
  std::map<std::vector<std::uint64_t>, std::vector<Row>> bindings_;
  std::deque<std::string> made_;
  std::vector<Notification::Result> results_;
};

}  // namespace xsift::pubsub
