// The decoding stage: source bytes to UTF-8 in which every line ends with LF. Input skips this stage for a
// block that it would not change.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xml/kernels.hpp"

namespace xsift::xml {

enum class Encoding : std::uint8_t { utf8, ascii, latin1 };

// The encoding meant by a declaration that was itself readable as ASCII, if it is supported.
std::optional<Encoding> declared_encoding(std::string_view name);

struct Decoder {
  static constexpr std::size_t kMostGrowth = 2;  // bytes of text for a byte of source

  // Decodes up to the first byte that has no meaning in the encoding, and returns the size of the text. UTF-8
  // is copied unchecked, since the scan checks it. For each CRLF, `joined` gets the place after its line end,
  // where `place` is that of `out`.
  std::size_t decode(const Kernels& kernels, std::string_view source, char* out, std::uint64_t place,
                     std::vector<std::uint64_t>& joined);

  // Why the character that starts `source`, at this offset of the input, cannot be read. Empty if more input
  // may yet complete it.
  [[nodiscard]] std::string fault(std::string_view source, std::uint64_t offset, bool at_end) const;

  Encoding encoding = Encoding::utf8;
  bool after_carriage_return = false;
};

}  // namespace xsift::xml
