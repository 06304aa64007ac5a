// A source that undoes one layer of compression. It moves to other threads once the input proves large.
#pragma once

#include <cstdint>
#include <memory>

#include "input/codecs/decompressor.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

// `source` must be known to be compressed.
std::unique_ptr<Source> decompress(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                   unsigned threads = 1, const Salvage& salvage = {});

}  // namespace xsift::input
