#include "input/archive/zip/methods.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <string>

#include "input/archive/zip/via_libarchive.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/decompress.hpp"

namespace xsift::input {
namespace {

constexpr std::uint16_t kZipStored = 0;
constexpr std::uint16_t kZipDeflate64 = 9;
constexpr std::uint16_t kZipBzip2 = 12;
constexpr std::uint16_t kZipLzma = 14;
constexpr std::uint16_t kZipZstd = 93;
constexpr std::uint16_t kZipXz = 95;
constexpr std::uint16_t kZipPpmd = 98;

std::unique_ptr<Source> stored_source(ZipCursor& cursor, ZipPackedData& data) {
  return function_source([&cursor, &data](std::span<char> space) {
    const std::size_t size = data.look().copy(space.data(), space.size());
    cursor.advance(size);
    return size;
  });
}

class InflatingSource final : public Source {
 public:
  InflatingSource(ZipCursor& cursor, ZipPackedData& data) : cursor_(cursor), data_(data) {
    isal_inflate_init(&state_);
  }

  std::size_t read(std::span<char> space) override {
    space = space.first(std::min(space.size(), kBufferSize));
    // Output that the codec holds is given before any input is waited for.
    std::size_t size = step({}, space);
    while (size == 0 && !ended_) {
      const std::string_view input = damaged_ ? "" : data_.look();
      // Some writers give an empty member this method and no data.
      if (input.empty() && !damaged_ && data_.passed() == 0) return 0;
      if (input.empty()) throw cursor_.damage("the member's data is damaged; get another copy");
      size = step(input, space);
    }
    return size;
  }

  [[nodiscard]] bool may_block() const override { return true; }

 private:
  std::size_t step(std::string_view input, std::span<char> space) {
    if (ended_ || damaged_ || (input.empty() && !may_hold_output_)) return 0;
    state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(input.empty() ? "" : input.data()));
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(space.data());
    state_.avail_out = static_cast<std::uint32_t>(space.size());
    damaged_ = isal_inflate(&state_) != ISAL_DECOMP_OK;
    cursor_.advance(input.size() - state_.avail_in);
    ended_ = !damaged_ && state_.block_state == ISAL_BLOCK_FINISH;
    if (ended_) {
      // ISA-L loads up to eight bytes ahead of those that it decodes.
      cursor_.retreat(static_cast<std::size_t>(std::max(state_.read_in_length, 0)) / 8);
      data_.end_here();
    }
    may_hold_output_ = state_.avail_out != space.size();
    return space.size() - state_.avail_out;
  }

  ZipCursor& cursor_;
  ZipPackedData& data_;
  bool may_hold_output_ = false;
  bool ended_ = false;
  bool damaged_ = false;
  inflate_state state_;
};

}  // namespace

std::unique_ptr<Source> zip_decoder(const ZipHeader& header, ZipCursor& cursor, ZipPackedData& data,
                                    std::uint64_t max_buffer) {
  if (header.encrypted()) throw InputError("the member is encrypted; unpack it with its passphrase first");
  switch (header.method) {
    case kZipStored: return stored_source(cursor, data);
    case kZipDeflate: return std::make_unique<InflatingSource>(cursor, data);
    case kZipBzip2:
    case kZipXz:
    case kZipZstd: return decompress(stored_source(cursor, data), max_buffer);
    case kZipLzma:
    case kZipPpmd: return libarchive_zip_decoder(header, cursor, data);
    default:
      throw InputError("the member is compressed by zip method " + std::to_string(header.method) +
                       (header.method == kZipDeflate64 ? " (Deflate64)" : "") +
                       ", which is not supported; unpack it first");
  }
}

}  // namespace xsift::input
