#include "input/unpack.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "input/parallel/buffers.hpp"
#include "input/parallel/decompress.hpp"

namespace xsift::input {
namespace {

void check_layer(unsigned layer) {
  if (layer < kMostCompressionLayers) return;
  throw LimitError("the input is compressed more than " + std::to_string(kMostCompressionLayers) +
                   " times over; decompress it first");
}

}  // namespace

std::unique_ptr<PeekSource> unpack(std::unique_ptr<Source> source, std::uint64_t max_buffer, unsigned threads,
                                   const Salvage& salvage) {
  for (unsigned layer = 0;; ++layer) {
    auto peeked = std::make_unique<PeekSource>(std::move(source));
    if (peeked->packing() != Packing::compressed) return peeked;
    check_layer(layer);
    source = decompress(std::move(peeked), max_buffer, layer == 0 ? threads : 1, salvage);
  }
}

Unpacker::Unpacker(Sink sink, std::uint64_t max_buffer, Salvage salvage, unsigned layer)
    : sink_(std::move(sink)), max_buffer_(max_buffer), salvage_(std::move(salvage)), layer_(layer) {}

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
    decompressor_.emplace(max_buffer_, salvage_);
    block_.resize(kBufferSize);
    next_ = std::make_unique<Unpacker>(sink_, max_buffer_, salvage_, layer_ + 1);
  } else if (packing != Packing::none) {
    throw InputError("the input is an archive, but an Evaluator reads one input; use " + remedy::select());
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
