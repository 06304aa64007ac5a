// The patterns in the form that matching reads: for each label the nodes that test for it, and for each node
// its children as a bit set. Node q is bit q % 64 of word q / 64.
#pragma once

#include <cstdint>
#include <vector>

#include "backends/twig/pattern.hpp"
#include "runtime/context/labels.hpp"

namespace xsift::twig {

using Word = std::uint64_t;

// One word of a sparse set.
struct Bits {
  std::uint32_t word = 0;
  Word mask = 0;
};

struct TextLeaf {
  Bits bit;
  compiler::Reading reading;
};

struct ElementNode {
  runtime::LabelledTest test;
  Bits bit;
  std::uint32_t query = 0;
  bool is_root = false;
  bool descendant = false;
  std::vector<Bits> children{};        // including its text leaves
  std::vector<std::uint32_t> texts{};  // places in Tables::texts
  // What its children could match, and so must be delivered below an element that it matches.
  xml::Interest wanted_children = 0;
  xml::Interest wanted_descendants = 0;
};

struct Tables {
  runtime::Labels labels;
  std::vector<std::vector<ElementNode>> by_label;
  std::vector<TextLeaf> texts;
  std::vector<Word> d_children;  // its size is that of every dense set
  std::vector<bool> counted;
  // The same as in ElementNode, for the document's root node.
  xml::Interest wanted_children = 0;
  xml::Interest wanted_descendants = 0;
};

Tables build_tables(const Patterns& patterns);

}  // namespace xsift::twig
