#include "backends/twig/tables.hpp"

#include <memory>
#include <utility>

namespace xsift::twig {
namespace {

constexpr std::uint32_t kWordBits = 64;

// Bits come in rising order.
void insert_bit(std::vector<Bits>& set, Bits bit) {
  if (set.empty() || set.back().word != bit.word) set.push_back({bit.word, 0});
  set.back().mask |= bit.mask;
}

}  // namespace

Tables build_tables(const Patterns& patterns) {
  Tables tables{.d_children = std::vector<Word>((patterns.nodes.size() + kWordBits - 1) / kWordBits),
                .counted = patterns.counted};
  std::vector<ElementNode> elements(patterns.nodes.size());
  for (std::uint32_t id = 0; id < patterns.nodes.size(); ++id) {
    const PatternNode& node = patterns.nodes[id];
    const Bits bit{id / kWordBits, Word{1} << (id % kWordBits)};
    const bool is_root = node.parent == kNoParent;
    if (!is_root) insert_bit(elements[node.parent].children, bit);
    if (node.text != nullptr) {
      elements[node.parent].texts.push_back(static_cast<std::uint32_t>(tables.texts.size()));
      elements[node.parent].wanted_descendants |= xml::kCharacters;
      tables.texts.push_back({bit,
                              {.take = compiler::Reading::Take::comparison,
                               .constant = std::make_shared<const compiler::Expr>(*node.text)}});
      continue;
    }
    elements[id] = {tables.labels.add(*node.test), bit, node.query, is_root, node.descendant};
    const auto want = [&](auto& above) {
      (node.descendant ? above.wanted_descendants : above.wanted_children) |= elements[id].test.interest;
    };
    if (is_root) {
      want(tables);
    } else {
      want(elements[node.parent]);
      if (node.descendant) tables.d_children[bit.word] |= bit.mask;
    }
  }
  tables.by_label.resize(tables.labels.size());
  for (ElementNode& element : elements) {
    if (element.test.test != nullptr) tables.by_label[element.test.label].push_back(std::move(element));
  }
  return tables;
}

}  // namespace xsift::twig
