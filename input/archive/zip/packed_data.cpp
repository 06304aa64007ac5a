#include "input/archive/zip/packed_data.hpp"

#include <algorithm>

#include "input/archive/zip/records.hpp"
#include "input/parallel/buffers.hpp"
#include "input/source/detect_packing.hpp"

namespace xsift::input {

std::string_view ZipPackedData::look() {
  if (passed() == certain_ && !complete_) search();
  if (passed() == certain_) return {};
  const std::string_view bytes = cursor_.look(1);
  if (bytes.empty()) throw cursor_.cut_off();
  // The cut must not depend on how much the cursor happens to hold.
  return bytes.substr(
      0, std::min<std::uint64_t>(kBufferSize - cursor_.position() % kBufferSize, certain_ - passed()));
}

bool ZipPackedData::ready() {
  if (passed() == certain_ && !complete_ && cursor_.has_ready(kThroughPackedSize)) search();
  return passed() != certain_ && cursor_.has_ready(1);
}

void ZipPackedData::end_here() {
  if (complete_) return;
  certain_ = passed();
  complete_ = true;
}

void ZipPackedData::pass_rest() {
  while (const std::size_t size = look().size()) cursor_.advance(size);
}

// Finds at least one more byte of the member, or its end. It waits for input only where a descriptor may
// start.
void ZipPackedData::search() {
  for (std::size_t least = 1; certain_ == passed() && !complete_;) {
    const std::string_view bytes = cursor_.look(least);
    if (bytes.size() < least) throw cursor_.cut_off();
    std::size_t at = bytes.find('P');
    for (; at != std::string_view::npos; at = bytes.find('P', at + 1)) {
      if (!kZipDescriptorMark.starts_with(bytes.substr(at, 4))) continue;
      if (bytes.size() - at < kThroughPackedSize) break;
      complete_ = little_endian(bytes, at + 8, 4) == static_cast<std::uint32_t>(passed() + at);
      if (complete_) break;
    }
    certain_ += std::min(at, bytes.size());
    least = bytes.size() + 1;
  }
}

}  // namespace xsift::input
