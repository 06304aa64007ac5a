// The content of one zip member: decoded, and checked against its CRC and size. It shares nothing but its
// cursor with any other member.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <string>

#include "input/archive/zip/cursor.hpp"
#include "input/archive/zip/packed_data.hpp"
#include "input/archive/zip/records.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

class ZipMember {
 public:
  // Borrows the cursor, which has just passed the header.
  ZipMember(ZipCursor& cursor, ZipHeader header, std::uint64_t max_buffer, unsigned threads);
  ZipMember(const ZipMember&) = delete;
  ZipMember& operator=(const ZipMember&) = delete;

  [[nodiscard]] const std::string& path() const { return header_.path; }
  // Reads as Source::read() does. A fault is thrown again by every later call.
  std::size_t read(std::span<char> space);
  // Whether read() is sure not to wait.
  [[nodiscard]] bool ready() const { return decoder_ && !fault_ && !at_end_ && !decoder_->may_block(); }
  // Takes the cursor past the member, however much of it has been read, and gives what it claims to amount
  // to. Throws InputError only if its end cannot be found.
  ZipTotals pass();

 private:
  const ZipTotals& reach_end();

  ZipCursor& cursor_;
  ZipHeader header_;
  std::uint64_t max_buffer_;
  unsigned threads_;
  ZipPackedData data_;
  std::unique_ptr<Source> decoder_;
  std::uint32_t crc_ = 0;
  std::uint64_t size_ = 0;
  bool at_end_ = false;  // the cursor has passed the member
  std::exception_ptr fault_;
};

}  // namespace xsift::input
