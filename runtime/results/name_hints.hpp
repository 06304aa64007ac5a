// Why a query or a column may have found nothing: a name in it never occurred, but one like it did.
//
//   //group on <Group/>, //title on <dc:title/>, or the column day on <sale day="1"/>
//
// Or it occurred, but not where the query looks: /page below the top, or //page in a namespace. All is learnt
// when the tokenizer first meets a name, so tags cost nothing. Only the first sighting of a name counts,
// which is the same however threads share the input.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/ir/plan.hpp"
#include "xml/events/handler.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime {

// Whether a slip of one letter, or of the order of two, makes one name of the other. Both are in lower case.
bool is_misspelling(std::string_view wanted, std::string_view found);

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
  // The cursor may be null.
  void saw(const xml::Name& name, xml::Cursor* cursor);
  // Adds the names that `later`, which has the same plan, saw in later input.
  void add(const NameHints& later);
  void clear();
  // Returns kMost hints at the most, in the order of the plan.
  [[nodiscard]] std::vector<Diagnostic> hints() const;
  // A remark on each query like `//page except //author`, where the right side cannot select any of the left.
  [[nodiscard]] std::vector<std::string> idle_exceptions() const;
  // Looks at the steps of one part of the plan. A name counts as an element's or an attribute's by its first
  // use, so the wanted one may have occurred too.
  [[nodiscard]] std::optional<NearMiss> near_miss(const compiler::Expr& part) const;

 private:
  // The first name of its sort in the input, if there was one.
  struct Sighting {
    std::string name;
    bool is_attribute = false;
    bool is_nested = false;
    std::string uri{};  // as the enclosing element binds the name's prefix
  };
  struct Wanted {
    const compiler::NodeTest* test;
    std::string folded{};
    Sighting same{};
    Sighting near{};
    Sighting misspelt{};
    bool has_many_prefixes = false;  // `same` is not the only way in which it was written
  };

  [[nodiscard]] std::optional<NearMiss> near_miss(const compiler::Expr& part, bool by_kind) const;
  [[nodiscard]] const Wanted* find(const compiler::Expr& step) const;
  void add_unquoted(const compiler::Expr& part, std::vector<const Wanted*>& unquoted) const;
  [[nodiscard]] std::optional<Diagnostic> misplaced() const;

  const compiler::Plan* plan_;
  std::vector<Wanted> wanted_;
  std::unordered_multimap<std::string, std::size_t> by_folded_name_;
};

}  // namespace xsift::runtime
