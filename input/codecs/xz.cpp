// xz, through liblzma.

#include <lzma.h>

#include <new>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

class XzCodec final : public Codec {
 public:
  explicit XzCodec(std::uint64_t memory) : memory_(memory) { restart(); }
  ~XzCodec() override { lzma_end(&stream_); }

  void restart() override {
    if (lzma_stream_decoder(&stream_, memory_, 0) != LZMA_OK) throw std::bad_alloc();
  }

  Step decode(std::string_view& input, std::span<char> output) override {
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
    stream_.avail_out = output.size();
    const lzma_ret code = lzma_code(&stream_, LZMA_RUN);
    input.remove_prefix(input.size() - stream_.avail_in);
    const std::size_t size = output.size() - stream_.avail_out;
    switch (code) {
      case LZMA_OK:
      case LZMA_BUF_ERROR: return {size, Status::going};
      case LZMA_STREAM_END: return {size, Status::ended};
      case LZMA_MEMLIMIT_ERROR: return {size, Status::too_large};
      case LZMA_MEM_ERROR: throw std::bad_alloc();
      default: return {size, Status::damaged};
    }
  }

 private:
  std::uint64_t memory_;
  lzma_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> xz_codec(std::uint64_t memory) { return std::make_unique<XzCodec>(memory); }

}  // namespace xsift::input
