#include "input/archive/zip/methods.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <string>

#include "input/archive/zip/via_libarchive.hpp"
#include "input/codecs/codec.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/decompress.hpp"

namespace xsift::input {
namespace {

constexpr std::uint16_t kZipStored = 0;
constexpr std::uint16_t kZipBzip2 = 12;
constexpr std::uint16_t kZipLzma = 14;
constexpr std::uint16_t kZipZstd = 93;
constexpr std::uint16_t kZipXz = 95;
constexpr std::uint16_t kZipPpmd = 98;

std::unique_ptr<Source> stored_source(ZipCursor& cursor, ZipPackedData& data) {
  return function_source(
      [&cursor, &data](std::span<char> space) {
        const std::size_t size = data.look().copy(space.data(), space.size());
        cursor.advance(size);
        return size;
      },
      [&data] { return data.ready(); });
}

// The next bytes of deflated data that has not ended. Some writers give an empty member such a method and no
// data, and only then are there none.
std::string_view more_deflated_data(ZipCursor& cursor, ZipPackedData& data, bool damaged) {
  const std::string_view input = damaged ? "" : data.look();
  if (damaged || (input.empty() && data.passed() != 0))
    throw cursor.damage("the member's data is damaged; get another copy");
  return input;
}

class InflatingSource final : public Source {
 public:
  InflatingSource(ZipCursor& cursor, ZipPackedData& data) : cursor_(cursor), data_(data) {
    isal_inflate_init(&state_);
  }

  std::size_t read(std::span<char> space) override {
    if (ready_.empty()) {
      if (space.size() >= kBufferSize) return inflate(space.first(kBufferSize));
      if (!held_) held_ = std::make_unique_for_overwrite<Buffer>();
      ready_ = {held_->bytes.data(), inflate(held_->bytes)};
    }
    const std::size_t size = ready_.copy(space.data(), space.size());
    ready_.remove_prefix(size);
    return size;
  }

  [[nodiscard]] bool may_block() const override { return true; }

 private:
  std::size_t inflate(std::span<char> space) {
    // Output that the codec holds is given before any input is waited for.
    std::size_t size = step({}, space);
    while (size == 0 && !ended_) {
      const std::string_view input = more_deflated_data(cursor_, data_, damaged_);
      if (input.empty()) return 0;
      size = step(input, space);
    }
    return size;
  }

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
  std::unique_ptr<Buffer> held_;
  std::string_view ready_;  // what is left of `held_`
};

class Deflate64Source final : public Source {
 public:
  Deflate64Source(ZipCursor& cursor, ZipPackedData& data) : cursor_(cursor), data_(data) {}

  std::size_t read(std::span<char> space) override {
    // Output that the codec holds is given before any input is waited for.
    std::size_t size = step("", space);
    while (size == 0 && status_ != Codec::Status::ended) {
      const std::string_view input = more_deflated_data(cursor_, data_, status_ != Codec::Status::going);
      if (input.empty()) return 0;
      size = step(input, space);
    }
    return size;
  }

  [[nodiscard]] bool may_block() const override { return true; }

 private:
  std::size_t step(std::string_view input, std::span<char> space) {
    if (status_ != Codec::Status::going) return 0;
    const std::size_t offered = input.size();
    const Codec::Step made = codec_->decode(input, space);
    cursor_.advance(offered - input.size());
    status_ = made.status;
    if (status_ == Codec::Status::ended) data_.end_here();
    return made.size;
  }

  ZipCursor& cursor_;
  ZipPackedData& data_;
  std::unique_ptr<Codec> codec_ = deflate64_codec();
  Codec::Status status_ = Codec::Status::going;
};

}  // namespace

std::unique_ptr<Source> zip_decoder(const ZipHeader& header, ZipCursor& cursor, ZipPackedData& data,
                                    std::uint64_t max_buffer, unsigned threads) {
  if (header.encrypted()) throw InputError("the member is encrypted; unpack it with its passphrase first");
  switch (header.method) {
    case kZipStored: return stored_source(cursor, data);
    case kZipDeflate: return std::make_unique<InflatingSource>(cursor, data);
    case kZipDeflate64: return std::make_unique<Deflate64Source>(cursor, data);
    case kZipBzip2:
    case kZipXz:
    case kZipZstd: return decompress(stored_source(cursor, data), max_buffer, threads);
    case kZipLzma:
    case kZipPpmd: return libarchive_zip_decoder(header, cursor, data);
    default:
      throw InputError("the member is compressed by zip method " + std::to_string(header.method) +
                       ", which is not supported; unpack it first");
  }
}

bool gains_from_one_thread(std::uint16_t method) {
  return method != kZipStored && method != kZipBzip2 && method != kZipXz && method != kZipZstd;
}

}  // namespace xsift::input
