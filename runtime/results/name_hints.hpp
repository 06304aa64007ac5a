// Why a query may have found nothing: a name in it never occurred, but one like it did.
//
//   //group on <Group/>, or //title on <dc:title/>
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "xml/events/handler.hpp"

namespace xsift::runtime {

class NameHints {
 public:
  explicit NameHints(const compiler::Plan& plan);

  // Must be called at least once for each distinct name of the inputs.
  void saw(const xml::Name& name);
  // Adds the names that `later`, which has the same plan, saw in later input.
  void add(const NameHints& later);
  // Returns a few hints at the most, in the order of the plan.
  [[nodiscard]] std::vector<std::string> hints() const;

 private:
  struct Wanted {
    const compiler::NodeTest* test;
    bool occurred = false;
    std::string near;
  };

  std::vector<Wanted> wanted_;
  std::unordered_multimap<std::string, std::size_t> by_folded_name_;
};

}  // namespace xsift::runtime
