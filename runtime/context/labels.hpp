// The local names that a query set tests for, as small integers, and node tests in terms of them.
#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>

#include "runtime/context/message.hpp"

namespace xsift::runtime {

// The label of every other name, and of a test that takes any name.
inline constexpr std::uint32_t kAnyName = 0;

// No name has this bit. Wishes lapse with their node, so a wish for it marks an element while it is open.
inline constexpr xml::Interest kMarker = xml::Interest{1} << 63U;

struct LabelledTest {
  const compiler::NodeTest* test;
  std::uint32_t label;
  compiler::Kinds kinds;
  xml::Interest interest;  // what the tokenizer must deliver for this test to see its children

  [[nodiscard]] bool passes(const Message& message) const {
    if ((kinds & message.kind) == 0) return false;
    if (label != kAnyName && (message.name == nullptr || message.name->label != label)) return false;
    if (test->ids && !passes_ids(message)) return false;
    if (test->space == compiler::NodeTest::Space::any) return true;
    if (test->space == compiler::NodeTest::Space::uri) return passes_uri(message);
    return test->space_name.empty() ? message.name->local_start == 0
                                    : message.name->prefix() == test->space_name;
  }

 private:
  [[nodiscard]] bool passes_ids(const Message& message) const;
  [[nodiscard]] bool passes_uri(const Message& message) const;
};

class Labels {
 public:
  // The test must outlive this.
  LabelledTest add(const compiler::NodeTest& test);
  [[nodiscard]] xml::Label classify(std::string_view local_name) const;
  [[nodiscard]] std::size_t size() const { return ids_.size() + 1; }

 private:
  std::unordered_map<std::string_view, std::uint32_t> ids_;
};

}  // namespace xsift::runtime
