// gzip (RFC 1952). ISA-L inflates the data and checks the trailer. The header is stepped over here, a byte at
// a time, so that it may be cut anywhere.

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

class GzipHeader {
 public:
  [[nodiscard]] bool complete() const { return field_ == Field::none; }

  // Takes the header's next byte. Returns false if no valid header has that byte there.
  bool take(std::uint8_t byte) {
    if (field_ != Field::checksum) crc_ = crc32_gzip_refl(crc_, &byte, 1);
    const std::uint32_t place = place_++;
    switch (field_) {
      case Field::fixed:
        if (place == 3) flags_ = byte;
        if (place == 9) advance();
        return (place != 1 || byte == 0x8b) && (place != 2 || byte == 8) && flags_ < 0x20;
      case Field::extra:
        if (place < 2) extra_size_ |= std::uint32_t{byte} << (8 * place);
        if (place == extra_size_ + 1) advance();
        return true;
      case Field::checksum:
        if (place == 1) advance();
        return byte == static_cast<std::uint8_t>(crc_ >> (8 * place));
      default:
        if (byte == 0) advance();
        return true;
    }
  }

 private:
  enum class Field : std::uint8_t { fixed, extra, name, comment, checksum, none };

  void advance() {
    place_ = 0;
    const auto comes = [this](Field field, unsigned flag) { return field_ < field && (flags_ & flag) != 0; };
    if (comes(Field::extra, 4)) {
      field_ = Field::extra;
    } else if (comes(Field::name, 8)) {
      field_ = Field::name;
    } else if (comes(Field::comment, 16)) {
      field_ = Field::comment;
    } else {
      field_ = comes(Field::checksum, 2) ? Field::checksum : Field::none;
    }
  }

  Field field_ = Field::fixed;
  std::uint32_t place_ = 0;  // the offset within the current field
  std::uint32_t flags_ = 0;
  std::uint32_t extra_size_ = 0;
  std::uint32_t crc_ = 0;
};

class GzipCodec final : public Codec {
 public:
  GzipCodec() { restart(); }

  void restart() override {
    header_ = {};
    isal_inflate_init(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
  }

  Step decode(std::string_view& input, std::span<char> output) override {
    for (; !header_.complete(); input.remove_prefix(1)) {
      if (input.empty()) return {};
      if (!header_.take(static_cast<std::uint8_t>(input.front()))) return {0, Status::damaged};
    }
    state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(input.data()));
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    state_.avail_out = static_cast<std::uint32_t>(output.size());
    const int code = isal_inflate(&state_);
    input.remove_prefix(input.size() - state_.avail_in);
    const std::size_t size = output.size() - state_.avail_out;
    if (code == ISAL_INCORRECT_CHECKSUM) return {size, Status::bad_checksum};
    if (code != ISAL_DECOMP_OK) return {size, Status::damaged};
    return {size, state_.block_state == ISAL_BLOCK_FINISH ? Status::ended : Status::going};
  }

 private:
  GzipHeader header_;
  inflate_state state_{};
};

}  // namespace

std::unique_ptr<Codec> gzip_codec(std::uint64_t /*memory*/) { return std::make_unique<GzipCodec>(); }

}  // namespace xsift::input
