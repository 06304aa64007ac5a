// The tag structure: the distinct paths of a document's elements, each with a number, its sid.
//
//   <a><b/><c><b/></c></a>      complete 0:a 1:b 1:c 3:b
//
// It must fit in one message. When it is full, the other elements below a path share one entry, `*`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/visible_paths.hpp"
#include "messaging/broadcast/format/message.hpp"
#include "records/path_tree.hpp"

namespace xsift::fragments {

using Paths = std::vector<compiler::ElementPath>;

class TagStructure {
 public:
  explicit TagStructure(std::size_t most_bytes) : room_(most_bytes) {}

  // Adds the path if it is new.
  Sid child(Sid parent, std::string_view name);
  [[nodiscard]] const Paths& paths() const { return paths_; }
  [[nodiscard]] bool is_anything(Sid sid) const {
    return paths_[sid].name == compiler::ElementPath::kAnything;
  }
  // The body of the structure's message. A structure that is not complete may lack paths that are to come.
  [[nodiscard]] std::string text(bool is_complete) const;

 private:
  Paths paths_ = Paths(1);
  records::PathTree numbers_{UINT64_MAX};
  std::size_t room_;
};

struct HeardStructure {
  Paths paths = Paths(1);
  bool is_complete = false;
};

// Nothing if the text is no tag structure.
std::optional<HeardStructure> read_structure(std::string_view text);

}  // namespace xsift::fragments
