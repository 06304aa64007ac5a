#include "runtime/context/labels.hpp"

#include <algorithm>

namespace xsift::runtime {
namespace {

xml::Interest bit_of(std::uint32_t label) {
  return xml::Interest{1} << (xml::kFirstNameBit + label % (63 - xml::kFirstNameBit));
}

}  // namespace

bool LabelledTest::passes_ids(const Message& message) const {
  const std::vector<std::string>& ids = *test->ids;
  return std::ranges::any_of(message.cursor->attributes(), [&](const xml::Attribute& attribute) {
    return message.cursor->is_id(attribute) &&
           (ids.empty() || std::binary_search(ids.begin(), ids.end(), attribute.value));
  });
}

bool LabelledTest::passes_uri(const Message& message) const {
  // A name with an undeclared prefix does not pass a test for names in no namespace.
  if (test->space_name.empty() && message.name->local_start > 0) return false;
  return message.namespace_uri() == test->space_name;
}

LabelledTest Labels::add(const compiler::NodeTest& test) {
  std::uint32_t label = kAnyName;
  if (test.local) label = ids_.try_emplace(*test.local, static_cast<std::uint32_t>(size())).first->second;
  xml::Interest interest = 0;
  if ((test.kinds & compiler::kElement) != 0) interest |= test.local ? bit_of(label) : xml::kAnyElement;
  if ((test.kinds & compiler::kText) != 0) interest |= xml::kTextNodes;
  if ((test.kinds & compiler::kComment) != 0) interest |= xml::kComments;
  if ((test.kinds & compiler::kInstruction) != 0) interest |= xml::kInstructions;
  return {&test, label, test.kinds, interest};
}

xml::Label Labels::classify(std::string_view local_name) const {
  const auto found = ids_.find(local_name);
  return found == ids_.end() ? xml::Label{} : xml::Label{found->second, bit_of(found->second)};
}

}  // namespace xsift::runtime
