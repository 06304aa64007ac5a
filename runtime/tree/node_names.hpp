// The names of a projection's nodes, each kept once, together with its namespace and language.
//
// A name counts against the budget while a node has it. It then lingers, since the next record will probably
// have it too. Only a few kilobytes of names linger, so a stream with ever new names takes level memory.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "base/pool.hpp"
#include "compiler/ir/node_test.hpp"
#include "runtime/context/budget.hpp"

namespace xsift::runtime {

struct NodeName {
  std::string_view qualified;
  std::string_view uri;
  std::string_view language;
  std::uint32_t local_start = 0;

  // The test's kinds are not looked at.
  [[nodiscard]] bool passes(const compiler::NodeTest& test) const {
    using Space = compiler::NodeTest::Space;
    if (test.local && qualified.substr(local_start) != *test.local) return false;
    if (test.space == Space::any) return true;
    if (test.space_name.empty()) return local_start == 0 && (test.space == Space::prefix || uri.empty());
    if (test.space == Space::uri) return uri == test.space_name;
    return local_start == test.space_name.size() + 1 && qualified.starts_with(test.space_name);
  }
  friend bool operator==(const NodeName&, const NodeName&) = default;
};

class NodeNames {
 public:
  using Id = std::uint32_t;
  // The name whose parts are all empty. It needs no release.
  static constexpr Id kNameless = 0;

  NodeNames(Budget& budget, std::string_view holder) : budget_(budget), holder_(holder) { entries_.take(); }

  // Copies the name if it is new. Throws LimitError.
  Id hold(const NodeName& name);
  void release(Id id);
  const NodeName& operator[](Id id) const { return entries_[id].name; }

 private:
  struct Entry {
    NodeName name;  // its views are of the key
    const std::string* key = nullptr;
    std::uint32_t holders = 0;
    bool listed = false;  // in `lingering_`
  };

  static std::size_t bytes_of(const Entry& entry);
  Id find_or_add(const NodeName& name);
  void drop_lingering();

  Budget& budget_;
  std::string_view holder_;
  Pool<Entry> entries_;
  std::unordered_map<std::string, Id> ids_;
  std::array<Id, 64> recent_{};  // guesses, by a few bytes of the name, which save hashing all of it
  std::vector<Id> lingering_;    // some may be held again
  std::size_t lingering_bytes_ = 0;
};

}  // namespace xsift::runtime
