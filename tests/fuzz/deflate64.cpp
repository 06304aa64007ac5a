// Any bytes as Deflate64: the outcome must not depend on how they are cut, and must agree with zlib's as far
// as the two formats do.
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "tests/input/deflate64_oracle.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view packed(reinterpret_cast<const char*>(data), size);
  const std::string_view fault = xsift::test::deflate64_fault(packed, 1 + size % 11, 1 + size % 7 * 100);
  if (fault.empty()) return 0;
  std::cerr << fault << '\n';
  std::abort();
}
