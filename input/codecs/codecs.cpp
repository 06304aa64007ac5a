// bzip2, xz and zstd, each through its own library.

#include <bzlib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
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

class ZstdCodec final : public Codec {
 public:
  explicit ZstdCodec(std::uint64_t memory) {
    if (!context_) throw std::bad_alloc();
    const ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    const int bits = static_cast<int>(std::bit_width(memory)) - 1;
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                           std::clamp(bits, bounds.lowerBound, bounds.upperBound));
  }

  void restart() override {
    ZSTD_DCtx_reset(context_.get(), ZSTD_reset_session_only);
    may_hold_output_ = false;
  }

  // A call that fails does not say how much it wrote. So a call either takes input or gives output, and what
  // precedes a fault is not lost with it.
  Step decode(std::string_view& input, std::span<char> output) override {
    if (may_hold_output_) {
      std::string_view nothing = input.substr(0, 0);
      const Step step = call(nothing, output);
      may_hold_output_ = step.size == output.size();
      if (step.size != 0 || step.status != Status::going) return step;
    }
    if (input.empty()) return {};
    may_hold_output_ = true;
    return call(input, output.first(0));
  }

 private:
  Step call(std::string_view& input, std::span<char> output) {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output.data(), output.size(), 0};
    const std::size_t code = ZSTD_decompressStream(context_.get(), &out, &in);
    input.remove_prefix(in.pos);
    switch (ZSTD_getErrorCode(code)) {
      case ZSTD_error_no_error: return {out.pos, code == 0 ? Status::ended : Status::going};
      case ZSTD_error_checksum_wrong: return {0, Status::bad_checksum};
      case ZSTD_error_frameParameter_windowTooLarge: return {0, Status::too_large};
      case ZSTD_error_dictionary_wrong: return {0, Status::needs_dictionary};
      case ZSTD_error_memory_allocation: throw std::bad_alloc();
      default: return {0, Status::damaged};
    }
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  bool may_hold_output_ = false;
};

}  // namespace

std::unique_ptr<Codec> bzip2_codec(std::uint64_t /*memory*/) { return std::make_unique<Bzip2Codec>(); }
std::unique_ptr<Codec> xz_codec(std::uint64_t memory) { return std::make_unique<XzCodec>(memory); }
std::unique_ptr<Codec> zstd_codec(std::uint64_t memory) { return std::make_unique<ZstdCodec>(memory); }

}  // namespace xsift::input
