// bench_scan FILE: counts the bytes that are '<'. No XML reader can do less, so this is the ceiling.
#include <array>
#include <cstdint>
#include <cstdio>

#include "bench/programs/input.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/programs/scan.cpp"
#include <hwy/foreach_target.h>
// highway.h must come second.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace xsift::bench::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

std::size_t count_brackets(const std::uint8_t* bytes, std::size_t size) {
  const hn::ScalableTag<std::uint8_t> tag;
  const auto bracket = hn::Set(tag, '<');
  std::size_t count = 0;
  std::size_t at = 0;
  for (; at + hn::Lanes(tag) <= size; at += hn::Lanes(tag)) {
    count += hn::CountTrue(tag, hn::Eq(hn::LoadU(tag, bytes + at), bracket));
  }
  for (; at < size; ++at) count += bytes[at] == '<' ? 1 : 0;
  return count;
}

}  // namespace xsift::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace xsift::bench {

HWY_EXPORT(count_brackets);

std::size_t scan(const Input& input) {
  alignas(64) std::array<std::uint8_t, kBlockSize> block;
  std::size_t count = 0;
  while (const std::size_t size = input.read_block(block.data())) {
    count += HWY_DYNAMIC_DISPATCH(count_brackets)(block.data(), size);
  }
  return count;
}

}  // namespace xsift::bench

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: bench_scan FILE\n", stderr);
    return 2;
  }
  std::printf("%zu\n", xsift::bench::scan(xsift::bench::Input(argv[1])));
}
#endif
