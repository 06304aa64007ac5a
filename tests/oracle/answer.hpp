// The one form in which the oracles and the product are compared.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>
#include <xsift/match.hpp>

namespace xsift::oracle {

// A node or a computed value.
struct Item {
  Kind kind = Kind::string;
  std::string name;  // as written; an instruction's target; a namespace node's prefix
  std::string text;  // the string value
  // Which node it is. A namespace node has its element's place and offset.
  std::size_t place = 0;     // in document order, not counting namespace nodes; from both oracles
  std::uint64_t offset = 0;  // its first byte in the input; from the tree evaluator and the product
};

// Nodes in document order, one value, or the strings of distinct-values().
using Answer = std::vector<Item>;

// A document or query that an oracle holds to be wrong.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace xsift::oracle
