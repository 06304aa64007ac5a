// zstd, through libzstd.

#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
#include <new>

#include "input/codecs/codec.hpp"

namespace xsift::input {
namespace {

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

std::unique_ptr<Codec> zstd_codec(std::uint64_t memory) { return std::make_unique<ZstdCodec>(memory); }

}  // namespace xsift::input
