// bzip2, through libbz2.

#include <bzlib.h>

#include <new>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

class Bzip2Codec final : public Codec {
 public:
  Bzip2Codec() { restart(); }
  ~Bzip2Codec() override { BZ2_bzDecompressEnd(&stream_); }

  void restart() override {
    BZ2_bzDecompressEnd(&stream_);
    stream_ = {};
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  Step decode(std::string_view& input, std::span<char> output) override {
    stream_.next_in = const_cast<char*>(input.data());
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = output.data();
    stream_.avail_out = static_cast<unsigned>(output.size());
    const int code = BZ2_bzDecompress(&stream_);
    input.remove_prefix(input.size() - stream_.avail_in);
    const std::size_t size = output.size() - stream_.avail_out;
    switch (code) {
      case BZ_OK: return {size, Status::going};
      case BZ_STREAM_END: return {size, Status::ended};
      case BZ_MEM_ERROR: throw std::bad_alloc();
      default: return {size, Status::damaged};
    }
  }

 private:
  bz_stream stream_{};
};

}  // namespace

std::unique_ptr<Codec> bzip2_codec(std::uint64_t /*memory*/) { return std::make_unique<Bzip2Codec>(); }

}  // namespace xsift::input
