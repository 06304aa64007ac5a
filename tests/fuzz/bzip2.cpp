// Reads the bytes as a bzip2 stream, whole and in pieces, and compares with libbz2.
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>

#include "input/codecs/codec.hpp"
#include "tests/input/bzip2_oracle.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  namespace oracle = xsift::bzip2_oracle;
  static const auto codec = xsift::input::bzip2_codec(0);
  const std::string packed = oracle::with_first_crc_mended(std::string(data, data + size));
  const std::string departure =
      oracle::departure(*codec, packed, size % 2 == 0 ? 1 + size % 7 : 200, 100 + size);
  if (!departure.empty()) {
    std::cerr << departure << '\n';
    std::abort();
  }
  return 0;
}
