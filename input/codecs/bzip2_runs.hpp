// The last stage of a bzip2 block: four equal bytes are followed by a count of further copies.
//
//   a b b b b 2 c    gives    a b b b b b b c
#pragma once

#include <cstddef>
#include <cstdint>

#include "input/codecs/bzip2_block.hpp"

namespace xsift::input {

// A block's text is read this far past its size.
inline constexpr std::size_t kBzip2TextPadding = 64;

// Sets the block's runs and expanded size from its text. Returns false if the text ends where a count is due.
bool find_bzip2_runs(Bzip2Block& block);

// The CRC of the expanded block.
std::uint32_t bzip2_crc(const Bzip2Block& block);

}  // namespace xsift::input
