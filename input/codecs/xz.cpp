#include "input/codecs/xz.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <new>
#include <utility>

namespace xsift::input {
namespace {

const std::uint8_t* xz_bytes(std::string_view bytes) {
  return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

// Moves input to `record`, and returns whether that has reached its size.
bool gather_xz_record(std::string& record, std::size_t size, std::string_view& input) {
  const std::size_t taken = std::min(size - record.size(), input.size());
  record += input.substr(0, taken);
  input.remove_prefix(taken);
  return record.size() == size;
}

Codec::Status xz_status(lzma_ret code) {
  switch (code) {
    case LZMA_OK:
    case LZMA_BUF_ERROR: return Codec::Status::going;
    case LZMA_STREAM_END: return Codec::Status::ended;
    case LZMA_MEMLIMIT_ERROR: return Codec::Status::too_large;
    case LZMA_MEM_ERROR: throw std::bad_alloc();
    default: return Codec::Status::damaged;
  }
}

}  // namespace

void XzBlockCodec::restart() {
  header_.clear();
  begun_ = ended_ = false;
}

Codec::Step XzBlockCodec::decode(std::string_view& input, std::span<char> output) {
  if (ended_) return {0, Status::ended};
  if (!begun_) {
    if (input.empty()) return {};
    const std::uint8_t size_byte = *xz_bytes(header_.empty() ? input : header_);
    if (!gather_xz_record(header_, lzma_block_header_size_decode(size_byte), input)) return {};
    if (const Status status = begin(); status != Status::going) return {0, status};
    begun_ = true;
  }
  stream_.next_in = xz_bytes(input);
  stream_.avail_in = input.size();
  stream_.next_out = reinterpret_cast<std::uint8_t*>(output.data());
  stream_.avail_out = output.size();
  const Status status = xz_status(lzma_code(&stream_, LZMA_RUN));
  input.remove_prefix(input.size() - stream_.avail_in);
  ended_ = status == Status::ended;
  return {output.size() - stream_.avail_out, status};
}

Codec::Status XzBlockCodec::begin() {
  std::array<lzma_filter, LZMA_FILTERS_MAX + 1> filters{};
  block_ = {};
  block_.version = 1;
  block_.header_size = static_cast<std::uint32_t>(header_.size());
  block_.check = check_;
  block_.filters = filters.data();
  lzma_ret code = lzma_block_header_decode(&block_, nullptr, xz_bytes(header_));
  if (code == LZMA_OK) {
    const std::uint64_t needed = lzma_raw_decoder_memusage(filters.data());
    if (needed == UINT64_MAX) {
      code = LZMA_OPTIONS_ERROR;
    } else {
      code = needed > memory_ ? LZMA_MEMLIMIT_ERROR : lzma_block_decoder(&stream_, &block_);
    }
    for (const lzma_filter& filter : filters) std::free(filter.options);
  }
  block_.filters = nullptr;
  return xz_status(code);
}

void XzCodec::restart() {
  index_ = lzma_index_hash_init(index_, nullptr);
  if (index_ == nullptr) throw std::bad_alloc();
  part_ = Part::header;
  gathered_.clear();
}

Codec::Step XzCodec::decode(std::string_view& input, std::span<char> output) {
  if (part_ == Part::between) {
    if (input.empty()) return {};
    part_ = input.front() == 0 ? Part::index : Part::block;
    if (!block_ || block_->check() != check()) block_ = std::make_unique<XzBlockCodec>(check(), memory_);
    block_->restart();
  }
  switch (part_) {
    case Part::header: return {0, read_header(input)};
    case Part::block: return read_block(input, output);
    case Part::index: return {0, read_index(input)};
    default: return {0, read_footer(input)};
  }
}

void XzCodec::adopt(std::unique_ptr<XzBlockCodec> block) {
  block_ = std::move(block);
  part_ = Part::block;
}

Codec::Status XzCodec::read_header(std::string_view& input) {
  if (!gather_xz_record(gathered_, LZMA_STREAM_HEADER_SIZE, input)) return Status::going;
  const lzma_ret code = lzma_stream_header_decode(&flags_, xz_bytes(gathered_));
  if (code == LZMA_OK) part_ = Part::between;
  gathered_.clear();
  return xz_status(code);
}

Codec::Step XzCodec::read_block(std::string_view& input, std::span<char> output) {
  const Step step = block_->decode(input, output);
  if (step.status != Status::ended) return step;
  const lzma_block& block = block_->block();
  const lzma_ret code =
      lzma_index_hash_append(index_, lzma_block_unpadded_size(&block), block.uncompressed_size);
  if (code == LZMA_OK) part_ = Part::between;
  return {step.size, xz_status(code)};
}

Codec::Status XzCodec::read_index(std::string_view& input) {
  if (input.empty()) return Status::going;
  std::size_t used = 0;
  const lzma_ret code = lzma_index_hash_decode(index_, xz_bytes(input), &used, input.size());
  input.remove_prefix(used);
  if (code != LZMA_STREAM_END) return xz_status(code);
  part_ = Part::footer;
  return Status::going;
}

Codec::Status XzCodec::read_footer(std::string_view& input) {
  if (!gather_xz_record(gathered_, LZMA_STREAM_HEADER_SIZE, input)) return Status::going;
  lzma_stream_flags footer{};
  const bool sound = lzma_stream_footer_decode(&footer, xz_bytes(gathered_)) == LZMA_OK &&
                     footer.backward_size == lzma_index_hash_size(index_) &&
                     lzma_stream_flags_compare(&flags_, &footer) == LZMA_OK;
  return sound ? Status::ended : Status::damaged;
}

std::unique_ptr<Codec> xz_codec(std::uint64_t memory) { return std::make_unique<XzCodec>(memory); }

}  // namespace xsift::input
