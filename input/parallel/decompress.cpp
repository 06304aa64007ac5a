#include "input/parallel/decompress.hpp"

#include <optional>
#include <system_error>
#include <utility>

#include "input/parallel/buffers.hpp"
#include "input/parallel/ordered_decoder.hpp"

namespace xsift::input {
namespace {

constexpr std::uint64_t kUnpackedBeforeThreads = std::uint64_t{1} << 20U;

class DecompressingSource final : public Source {
 public:
  DecompressingSource(std::unique_ptr<Source> inner, std::uint64_t max_buffer, unsigned threads,
                      const Salvage& salvage)
      : inner_(std::move(inner)), decompressor_(max_buffer, salvage), threads_(threads) {}

  std::size_t read(std::span<char> space) override {
    if (ready_.empty()) {
      consider_threads();
      if (decoder_) return decoder_->read(space);
      if (space.size() >= kBufferSize) return step(space.first(kBufferSize));
      output_.resize(kBufferSize);
      ready_ = {output_.data(), step(output_)};
    }
    const std::size_t size = ready_.copy(space.data(), space.size());
    ready_.remove_prefix(size);
    return size;
  }

  // Even compressed bytes that are ready may be too few to give any output.
  [[nodiscard]] bool may_block() const override {
    return decoder_ ? !decoder_->holds_output() : ready_.empty();
  }

 private:
  // Threads gain nothing on a source that cannot be read ahead.
  void consider_threads() {
    if (threads_ < 2 || decoder_ || decompressor_.given() < kUnpackedBeforeThreads || inner_->may_block())
      return;
    try {
      decoder_.emplace(*inner_, decompressor_, rest_, threads_);
    } catch (const std::system_error&) {
      threads_ = 1;
    }
  }

  std::size_t step(std::span<char> space) {
    for (;;) {
      if (const std::size_t size = decompressor_.decode(rest_, space)) return size;
      rest_ = {block_.data(), inner_->read(block_)};
      if (rest_.empty()) {
        decompressor_.finish();
        return 0;
      }
    }
  }

  std::unique_ptr<Source> inner_;
  Decompressor decompressor_;
  unsigned threads_;
  std::vector<char> block_ = std::vector<char>(kBufferSize);
  std::string_view rest_;  // what the decompressor has not yet used of block_
  std::vector<char> output_;
  std::string_view ready_;                 // decoded, but not yet given
  std::optional<OrderedDecoder> decoder_;  // declared last, since it borrows inner_ and decompressor_
};

}  // namespace

std::unique_ptr<Source> decompress(std::unique_ptr<Source> source, std::uint64_t max_buffer, unsigned threads,
                                   const Salvage& salvage) {
  return std::make_unique<DecompressingSource>(std::move(source), max_buffer, threads, salvage);
}

}  // namespace xsift::input
