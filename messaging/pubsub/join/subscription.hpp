// A subscription as it runs: its JoinPlan, with each path and column replaced by the shared one.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "messaging/pubsub/store/catalog.hpp"

namespace xsift::pubsub {

// A bit for each side of one subscription.
using SideSet = std::uint64_t;

inline SideSet only(std::size_t side) { return SideSet{1} << side; }

struct Subscription {
  static constexpr std::uint32_t kNoClass = UINT32_MAX;

  struct Key {
    std::shared_ptr<Index> index;
    std::uint32_t key_class = 0;
  };

  struct Side {
    std::shared_ptr<Stream> stream;
    const DocumentType* type = nullptr;  // the stream's
    std::uint32_t first_key = 0;
    std::uint32_t keys = 0;
  };

  struct Operand {
    std::uint32_t side = 0;
    std::shared_ptr<Column> column;
    bool is_identity = false;
  };

  struct Residue {
    std::shared_ptr<const compiler::Expr> expression;  // null if it is just the one operand
    std::vector<Operand> operands;
    SideSet sides = 0;  // whose rows it reads
  };

  Subscription(const JoinPlan& plan, Catalog& catalog, ValueIds& values);

  [[nodiscard]] std::span<const Key> keys_of(std::size_t side) const {
    return std::span(keys).subspan(sides[side].first_key, sides[side].keys);
  }
  [[nodiscard]] bool is_for_every_document() const { return sides[0].type->name.empty(); }

  // These members lie together, since a notification that shares its answer reads nothing else.
  std::string name;
  std::uint64_t from = 0;               // the first document that it sees
  const Index* answer_index = nullptr;  // if the Join Tree leaves it nothing to do but collect a column
  ColumnId answer_column = kOwnColumn;
  bool is_removed = false;
  bool sees_only_newest = false;  // as in JoinPlan

  std::uint32_t shared_class =
      kNoClass;         // the one that the Join Tree joins: that of the most sides, if two have one
  SideSet joined = 0;   // the sides with a key in it
  SideSet settled = 0;  // those of them of which nothing else is asked
  SideSet wholes = 0;
  SideSet read = 0;  // by any residue; of the others it only matters that some row fits
  std::vector<Side> sides;
  std::vector<Key> keys;
  std::vector<ValueId> constants;  // by class, or kNoValue
  std::vector<Residue> conditions;
  Residue result;
  std::vector<JoinPlan::Variable> reported;
  std::uint64_t order = 0;  // subscriptions are numbered as they are added
  std::string query;
  ValueIds::Holder held;

 private:
  [[nodiscard]] bool is_one_plain_join() const;
};

}  // namespace xsift::pubsub
