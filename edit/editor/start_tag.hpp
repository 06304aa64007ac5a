// What the edits of an element and of its attributes come to, and the writing of its start tag.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "edit/editor/edit_plan.hpp"

namespace xsift::edit {

// The outcome of all true marks on one node.
struct Change {
  bool is_removed = false;
  const std::string* value = nullptr;
  const std::string* name = nullptr;
  std::vector<const Mark*> appended{};  // in the order of the edits

  [[nodiscard]] bool is_any() const {
    return is_removed || value != nullptr || name != nullptr || !appended.empty();
  }
};

struct Changes {
  // The verdicts must be known. A computed value that has not come yet counts as no edit.
  void gather(const MarkedNode& node, const EditPlan& plan);

  Change own;
  std::vector<Change> attributes;  // as in MarkedNode::attributes

 private:
  std::vector<const Mark*> marks_;
};

// Throws InputError at the node's place.
[[noreturn]] void refuse(const MarkedNode& node, const Diagnostic& cause);
// Markup in the node's encoding. It is refused if a name or comment has a character that the encoding lacks.
std::string encoded(const MarkedNode& node, std::string_view markup);
std::string encoded_name(const MarkedNode& node, std::string_view name);
// The children in the value of Action::append.
std::string_view appended_content(std::string_view value);

// Writes the tag up to the end of its attributes. It is refused if its names would not be well-formed.
void write_start_tag(const MarkedNode& node, const Changes& changes, const EditPlan& plan, Splicer& splicer);

}  // namespace xsift::edit
