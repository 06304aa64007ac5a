// The Structure Index: the distinct paths of the training documents. It expands a path with `//` or `*` into
// the few that it can mean there, so that thousands of paths become a small network without closures.
//
//   trained on <a><b><c/></b><c/></a>,  //c  is  /a/b/c  and  /a/c
//
// That holds only for a document that has no other paths, which covers() checks.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/resolved_query.hpp"
#include "engine/run/scan.hpp"
#include "records/path_tree.hpp"

namespace xsift::pubsub {

class StructureIndex {
 public:
  using Expansion = std::vector<std::size_t>;

  explicit StructureIndex(const Options& options) : options_(options), scanner_(options) {}

  // Both take a document as for_each_document() gives it.
  void train(std::string_view xml);
  [[nodiscard]] bool covers(std::string_view xml) const;

  // The number of paths, with the empty one. Under options that match names by URI it learns none.
  [[nodiscard]] std::size_t size() const { return paths_.size(); }
  [[nodiscard]] std::string query_for(std::size_t path) const { return "/" + paths_.text(path); }
  // For queries that have nothing but downward steps to elements.
  [[nodiscard]] std::vector<Expansion> expand(std::vector<compiler::ResolvedQuery> queries) const;

 private:
  Options options_;
  engine::Scanner scanner_;
  records::PathTree paths_{UINT64_MAX};
};

}  // namespace xsift::pubsub
