// The limits and settings of a tokenizer, which every stage of it reads.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace xsift::xml {

struct TokenizerOptions {
  std::uint32_t max_depth = 100000;
  std::uint64_t max_buffer = 1ULL << 30U;  // one tag, DOCTYPE, or wanted comment or instruction
  bool strict = false;
  bool recover = false;
  std::string encoding{};                    // overrides the declaration, unless it is empty
  std::shared_ptr<const std::string> dtd{};  // the bytes of an external subset for every document, or null
  std::function<void(const std::string&)> notice{};
};

}  // namespace xsift::xml
