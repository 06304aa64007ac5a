#include "input/unpack.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "input/parallel/buffers.hpp"
#include "input/parallel/ordered_decoder.hpp"
#include "xsift/error.hpp"

namespace xsift::input {
namespace {

constexpr std::size_t kPeekSize = 4096;
constexpr std::uint64_t kUnpackedBeforeThreads = std::uint64_t{1} << 20U;

class DecompressingSource final : public Source {
 public:
  DecompressingSource(std::unique_ptr<Source> inner, std::uint64_t max_buffer, unsigned threads)
      : inner_(std::move(inner)), decompressor_(max_buffer), threads_(threads) {}

  std::size_t read(std::span<char> space) override {
    if (ready_.empty()) {
      consider_threads();
      if (pipeline_) {
        ready_ = pipeline_->next();
      } else if (space.size() >= kBufferSize) {
        return step(space.first(kBufferSize));
      } else {
        chunk_.resize(kBufferSize);
        ready_ = {chunk_.data(), step(chunk_)};
      }
    }
    const std::size_t size = ready_.copy(space.data(), space.size());
    ready_.remove_prefix(size);
    return size;
  }

  // The compressed bytes that are ready may not be enough to give any.
  [[nodiscard]] bool may_block() const override { return ready_.empty(); }

 private:
  // Threads gain nothing on a source that cannot be read ahead.
  void consider_threads() {
    if (threads_ < 2 || pipeline_ || decompressor_.given() < kUnpackedBeforeThreads || inner_->may_block())
      return;
    try {
      pipeline_.emplace(*inner_, decompressor_, rest_, threads_);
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
  std::string_view rest_;  // of the block
  std::vector<char> chunk_;
  std::string_view ready_;                  // decoded, but not yet given
  std::optional<OrderedDecoder> pipeline_;  // last, since it borrows
};

void check_layer(unsigned layer) {
  if (layer < kMostCompressionLayers) return;
  throw LimitError("the input is compressed more than " + std::to_string(kMostCompressionLayers) +
                   " times over; decompress it first");
}

}  // namespace

std::string_view PeekSource::peek(std::size_t least) {
  while (head_.size() < least && !ended_ && !failure_) {
    const std::size_t before = head_.size();
    std::size_t size = 0;
    head_.resize(before + kPeekSize);
    try {
      size = inner_->read(std::span(head_).subspan(before));
      ended_ = size == 0;
    } catch (...) {
      failure_ = std::current_exception();
    }
    head_.resize(before + size);
  }
  return head_;
}

Packing PeekSource::packing() {
  for (;;) {
    if (const auto packing = packing_of(head_, ended_ || failure_)) return *packing;
    peek(head_.size() + 1);
  }
}

std::size_t PeekSource::read(std::span<char> space) {
  if (served_ < head_.size()) {
    const std::size_t size = head_.copy(space.data(), space.size(), served_);
    served_ += size;
    return size;
  }
  if (failure_) std::rethrow_exception(failure_);
  if (ended_) return 0;
  const std::size_t size = inner_->read(space);
  ended_ = size == 0;
  return size;
}

void PeekSource::seek(std::uint64_t offset) {
  inner_->seek(offset);
  served_ = head_.size();
  ended_ = false;
}

std::unique_ptr<Source> decompress(std::unique_ptr<Source> source, std::uint64_t max_buffer) {
  return std::make_unique<DecompressingSource>(std::move(source), max_buffer, 1);
}

std::unique_ptr<PeekSource> unpack(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                   unsigned threads) {
  for (unsigned layer = 0;; ++layer) {
    auto peeked = std::make_unique<PeekSource>(std::move(source));
    if (peeked->packing() != Packing::compressed) return peeked;
    check_layer(layer);
    source = std::make_unique<DecompressingSource>(std::move(peeked), max_buffer, layer == 0 ? threads : 1);
  }
}

Unpacker::Unpacker(Sink sink, std::uint64_t max_buffer, unsigned layer)
    : sink_(std::move(sink)), max_buffer_(max_buffer), layer_(layer) {}

bool Unpacker::feed(std::string_view bytes) {
  if (!begun_) {
    head_ += bytes.substr(0, kPeekSize);
    bytes = bytes.substr(std::min(bytes.size(), kPeekSize));
    const auto packing = packing_of(head_);
    if (!packing) return true;
    if (!begin(*packing)) return false;
  }
  return bytes.empty() || pass(bytes);
}

bool Unpacker::finish() {
  if (!begun_ && !begin(*packing_of(head_, true))) return false;
  if (!decompressor_) return true;
  decompressor_->finish();
  return next_->finish();
}

bool Unpacker::begin(Packing packing) {
  begun_ = true;
  if (packing == Packing::compressed) {
    check_layer(layer_);
    decompressor_.emplace(max_buffer_);
    block_.resize(kBufferSize);
    next_ = std::make_unique<Unpacker>(sink_, max_buffer_, layer_ + 1);
  } else if (packing != Packing::none) {
    throw InputError(
        "the input is an archive, but an Evaluator reads one input; use Query::select or a Printer");
  }
  return pass(head_);
}

bool Unpacker::pass(std::string_view bytes) {
  if (!decompressor_) return sink_(bytes);
  while (const std::size_t size = decompressor_->decode(bytes, block_)) {
    if (!next_->feed({block_.data(), size})) return false;
  }
  return true;
}

}  // namespace xsift::input
