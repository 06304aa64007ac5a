#include "output/file/compressor.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

namespace xsift::output {
namespace {

// An encoder of xz takes 50 MB, so their number is bounded whatever the machine has.
constexpr unsigned kMostEncoders = 16;

}  // namespace

Compressor::Compressor(Compression compression, unsigned threads,
                       std::function<void(std::string_view)> writer)
    : compression_(compression),
      threads_(std::min(threads, kMostEncoders)),
      writer_(std::move(writer)),
      pool_(threads_) {}

void Compressor::write(std::string_view bytes) {
  const std::size_t full = piece_size(compression_);
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, full - open_.size());
    open_ += part;
    bytes.remove_prefix(part.size());
    if (open_.size() == full) cut(false);
  }
  while (!pieces_.empty() &&
         pieces_.front().done.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    write_oldest();
}

void Compressor::finish() {
  if (!open_.empty() || !has_cut_) cut(true);
  while (!pieces_.empty()) write_oldest();
}

void Compressor::cut(bool is_last) {
  has_cut_ = true;
  if (threads_ <= 1 || (is_last && pieces_.empty())) {
    writer_(compress_piece(compression_, open_));
    open_.clear();
    return;
  }
  if (pieces_.size() >= pool_.lookahead()) write_oldest();
  Piece& piece = pieces_.emplace_back();
  piece.bytes.swap(open_);
  piece.done = pool_.submit([this, &piece] { piece.bytes = compress_piece(compression_, piece.bytes); });
  if (!is_last) open_.reserve(piece_size(compression_));
}

void Compressor::write_oldest() {
  pieces_.front().done.get();
  writer_(pieces_.front().bytes);
  pieces_.pop_front();
}

}  // namespace xsift::output
