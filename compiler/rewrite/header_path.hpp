// Recognises a path that climbs from a table's row to an anchor, and then looks only inside that.
//
//   ../head[1]/@v                   the anchor is the parent, and the rest is head[1]/@v
//   preceding-sibling::h[1]/title   the anchor is the nearest <h> before the row, and the rest is title
#pragma once

#include <optional>
#include <vector>

#include "compiler/ir/plan.hpp"

namespace xsift::compiler {

struct HeaderPath {
  // A path from the anchor to at most one element, past which the rest can find nothing.
  struct Limit {
    Expr element;
    bool is_start_tag;  // else the limit is the element's end
  };

  Header header;
  NodeTest test;  // of the anchor
  Expr rest;
  std::vector<Limit> limits{};
};

std::optional<HeaderPath> header_path(const Expr& nodes);

}  // namespace xsift::compiler
