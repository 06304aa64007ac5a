// The sink of a Summary. A handler follows the open elements down a PathTree, and wants an element's text
// only while its path has no sample. A fork has a tree of its own.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/run/sink.hpp"
#include "records/path_tree.hpp"

namespace xsift::records {

struct PathFacts {
  std::uint64_t count = 0;
  std::string sample;
  std::size_t characters = 0;  // of the sample
  bool space_due = false;
  bool sampled = false;

  void extend_sample(std::string_view piece);
  void end_sample() { sampled = !sample.empty(); }
};

class SummarySink : public engine::Sink {
 public:
  // The options must outlast it.
  explicit SummarySink(const Options& options) : options_(options), tree_(options.max_buffer) {}

  std::unique_ptr<xml::Handler> make_handler(runtime::Results& results) override;
  void abandon_input() override;
  std::unique_ptr<Sink> fork(engine::Outlet& /*outlet*/) override {
    return std::make_unique<SummarySink>(options_);
  }
  [[nodiscard]] bool may_merge(const Sink& fork) const override;
  void merge(Sink& fork) override;

  [[nodiscard]] const PathTree& tree() const { return tree_; }
  [[nodiscard]] const PathFacts& facts(std::size_t path) const { return facts_[path]; }

 private:
  class PathCounter;

  const Options& options_;
  PathTree tree_;
  std::vector<PathFacts> facts_ = std::vector<PathFacts>(1);
  PathCounter* counter_ = nullptr;  // the handler of the run that feeds it, while there is one
};

}  // namespace xsift::records
