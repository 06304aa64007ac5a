// The limits and settings of a tokenizer, which every stage of it reads.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace xsift::xml {

struct TokenizerOptions {
  std::uint32_t max_depth = 100000;
  std::uint64_t max_buffer = 1ULL << 30U;  // one tag, DOCTYPE, or wanted comment or instruction
  bool strict = false;
  bool recover = false;
  std::string encoding{};                    // overrides the declaration, unless it is empty
  std::shared_ptr<const std::string> dtd{};  // the bytes of an external subset for every document, or null
  std::function<void(const std::string&)> notice{};
  bool salvage = false;  // implies `recover`
  // Told of each range of the input's bytes that a repair replaces, with the markup that takes its place. The
  // calls for one block come in any order, and a range may lie within another. Recording must be on.
  std::function<void(std::uint64_t, std::uint64_t, std::string_view)> patch{};
};

}  // namespace xsift::xml
