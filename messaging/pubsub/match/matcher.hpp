// Runs the sources of all subscriptions over a document, as one network, and fills a table for each.
//
// There are two such networks: one with the paths as they are written, and one with those that the Structure
// Index has expanded, for the documents that it covers. Each is compiled when it is first needed.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "messaging/pubsub/match/structure_index.hpp"
#include "messaging/pubsub/store/catalog.hpp"

namespace xsift::pubsub {

class Matcher {
 public:
  Matcher(const Catalog& catalog, const Options& options);

  void train(std::string_view xml);

  // The table of each stream, or null where nothing matched. Those of the first `windowed` streams are in
  // `kept`. Throws InputError or LimitError.
  std::vector<const Table*> match(std::string_view xml, std::span<const std::shared_ptr<Stream>> streams,
                                  std::size_t windowed, Document& kept, Document& passing);

  // The same with a network of no other sources, which is compiled for this one run.
  std::vector<const Table*> match_apart(std::string_view xml,
                                        std::span<const std::shared_ptr<Stream>> streams,
                                        std::size_t windowed, Document& kept, Document& passing);

  // Throws QueryError if the network cannot take the source.
  void check(const SharedPath& source) const;

 private:
  // How the results of one query become a table.
  struct Layout {
    std::size_t levels = 1;
    std::shared_ptr<const std::vector<ColumnId>> columns{};
    std::vector<bool> copied{};
  };

  struct Network {
    Query query;
    std::vector<Layout> layouts;                   // by query
    std::vector<std::vector<std::size_t>> unions;  // of queries
    std::vector<std::size_t> union_of;             // by SharedPath::query
  };

  class Reader;

  [[nodiscard]] Query query_of(std::vector<compiler::ResolvedQuery> queries) const;
  Network compile(bool expanded, const std::function<bool(const SharedPath&)>& is_wanted) const;
  std::vector<const Table*> run(const Network& network, std::string_view xml,
                                std::span<const std::shared_ptr<Stream>> streams, std::size_t windowed,
                                Document& kept, Document& passing);
  void find_uris(std::string_view xml, Document& document);

  const Catalog& catalog_;
  Options options_;
  StructureIndex structure_;
  std::optional<Network> written_;
  std::optional<Network> expanded_;
  std::optional<Query> uris_;
  std::uint64_t revision_ = 0;
};

}  // namespace xsift::pubsub
