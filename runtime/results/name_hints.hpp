// Why a query or a column may have found nothing: a name in it never occurred, but one like it did.
//
//   //group on <Group/>, //title on <dc:title/>, or the column day on <sale day="1"/>
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "xml/events/handler.hpp"

namespace xsift::runtime {

class NameHints {
 public:
  // A name in the query and one in the input, as a step would have them: day and @day.
  struct NearMiss {
    std::string wanted;
    std::string found;
  };

  static constexpr std::size_t kMost = 5;

  explicit NameHints(const compiler::Plan& plan);

  // Must be called at least once for each distinct name of the inputs, while it is classified.
  void saw(const xml::Name& name);
  // Adds the names that `later`, which has the same plan, saw in later input.
  void add(const NameHints& later);
  void clear();
  // Returns kMost hints at the most, in the order of the plan.
  [[nodiscard]] std::vector<std::string> hints() const;
  // Looks at the steps of one part of the plan. A name counts as an element's or an attribute's by its first
  // use, so the wanted one may have occurred too.
  [[nodiscard]] std::optional<NearMiss> near_miss(const compiler::Expr& part) const;

 private:
  // The first name of its sort in the input, if there was one.
  struct Sighting {
    std::string name;
    bool is_attribute = false;
  };
  struct Wanted {
    const compiler::NodeTest* test;
    Sighting same{};
    Sighting near{};
  };

  [[nodiscard]] std::optional<NearMiss> near_miss(const compiler::Expr& part, bool by_kind) const;

  std::vector<Wanted> wanted_;
  std::unordered_multimap<std::string, std::size_t> by_folded_name_;
};

}  // namespace xsift::runtime
