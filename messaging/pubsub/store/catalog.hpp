// What subscriptions share. Each thing is made once, and lives for as long as a subscription uses it.
//
//   Source   //b with its columns @k and e       one query of the network, whatever the type
//   Stream   a source in one type's window       a table for each document that had a match
//   Index    a column of a stream                from a value to the rows that have it
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/ir/resolved_query.hpp"
#include "messaging/pubsub/store/document.hpp"

namespace xsift::pubsub {

class ConstraintTable;

struct Column {
  ColumnId id = kOwnColumn;
  JoinPlan::Piece piece;
  bool is_copied = false;
};

struct SharedPath {
  std::vector<JoinPlan::Range> ranges;
  bool selects_nodes = true;
  bool is_structural = false;
  std::vector<std::weak_ptr<Column>> columns;  // by ascending id
  std::size_t query = 0;                       // its place in the network, once that is compiled

  // The query that gives its rows with these columns. With nothing but the own node it is a path. Otherwise
  // compiler::table_query() lays them out.
  [[nodiscard]] compiler::ResolvedQuery rows(std::span<const std::shared_ptr<Column>> wanted) const;
  [[nodiscard]] bool is_path(std::span<const std::shared_ptr<Column>> wanted) const;
};

struct Stream;

struct DocumentType {
  std::string name;  // empty for the one that every document has
  std::vector<std::weak_ptr<Stream>> streams;
  std::uint64_t bit = 0;      // shared with others when there are more than 64 types
  std::uint64_t changed = 0;  // the number of the arrival that last changed its window
  double frequency = 0;       // the Frequency Factor: its arrivals, of which older ones count less
  std::size_t rank = 0;       // by frequency, as of the last reordering
};

// A row with some value. The chain runs from the newest, and its Index knows how much of it is still there.
struct Posting {
  Row row;
  ValueId value = kNoValue;
  const Posting* older = nullptr;
};

struct Index {
  struct Chain {
    const Posting* newest = nullptr;
    std::uint64_t length = 0;
  };

  // The same for the indexes of one type that hold the same rows, as those of //b and /a/b may. It is the
  // `id` of one of them, as of the newest document of the type.
  std::uint64_t content = 0;

  std::shared_ptr<Stream> stream;
  std::shared_ptr<Column> column;
  bool is_numeric = false;
  std::uint64_t id = 0;
  const DocumentType* type = nullptr;  // the stream's
  boost::unordered_flat_map<ValueId, Chain> chains;
  // The distinct values of the newest document of its type, ascending.
  std::vector<ValueId> newest;

  [[nodiscard]] ValueId value_of(const Node& node) const {
    return is_numeric ? node.as_number : node.as_text;
  }

  // Calls visit(Row) for the rows with the value in documents from `since` on, until it returns true.
  template <typename Visit>
  bool any_row(ValueId value, std::uint64_t since, const Visit& visit) const {
    const auto found = chains.find(value);
    if (found == chains.end()) return false;
    const Posting* posting = found->second.newest;
    for (std::uint64_t left = found->second.length; left > 0 && posting->row.table->document >= since;
         --left) {
      if (visit(posting->row)) return true;
      posting = posting->older;
    }
    return false;
  }
};

struct Stream {
  std::shared_ptr<DocumentType> type;
  std::shared_ptr<SharedPath> source;
  Need need;
  std::vector<std::weak_ptr<Index>> indexes;
  std::deque<const Table*> tables;  // oldest first
  const Table* passing =
      nullptr;  // instead, for the type of every document: the table of the one that is arriving
  std::shared_ptr<ConstraintTable>
      audience;  // those whom a new row concerns, whatever its values; the Join Tree's to set
};

// The catalog's maps keep nothing alive. sweep() removes the entries of what has gone.
class Catalog {
 public:
  std::shared_ptr<Stream> stream(const JoinPlan::Side& side);
  std::shared_ptr<Column> column(Stream& stream, const JoinPlan::Piece& piece, Need need);
  std::shared_ptr<Index> index(const std::shared_ptr<Stream>& stream, const JoinPlan::Piece& column,
                               bool is_numeric);
  std::shared_ptr<const compiler::Expr> expression(const JoinPlan::Residue& residue);

  // Null if no subscription names it.
  [[nodiscard]] std::shared_ptr<DocumentType> find_type(std::string_view name) const;
  [[nodiscard]] std::vector<std::shared_ptr<DocumentType>> types() const;
  [[nodiscard]] std::vector<std::shared_ptr<SharedPath>> sources() const;

  void sweep();
  // A number that changes whenever the network must be compiled again.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

 private:
  std::map<std::string, std::weak_ptr<DocumentType>, std::less<>> types_;
  std::map<std::string, std::weak_ptr<SharedPath>> sources_;
  std::unordered_map<std::string, std::weak_ptr<Stream>> streams_;
  std::unordered_map<std::string, std::weak_ptr<const compiler::Expr>> expressions_;
  std::uint64_t numbers_ = 0;
  std::uint64_t types_made_ = 0;
  std::uint64_t revision_ = 0;
};

// Those that are still there.
template <typename Thing>
std::vector<std::shared_ptr<Thing>> alive(const std::vector<std::weak_ptr<Thing>>& things) {
  std::vector<std::shared_ptr<Thing>> found;
  for (const auto& thing : things) {
    if (auto held = thing.lock()) found.push_back(std::move(held));
  }
  return found;
}

}  // namespace xsift::pubsub
