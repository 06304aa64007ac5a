// A whole compressed stream: members in a row, with perhaps NULs and white space between and after them, and
// nothing else.
//
// It only turns buffers into buffers, so it serves pulling and pushing alike, on any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "input/codecs/codec.hpp"

namespace xsift::input {

struct CodecKind;

class Decompressor {
 public:
  explicit Decompressor(std::uint64_t max_buffer);

  // Removes what it uses from `input`, and returns the size of the output: 0 only when it needs more input.
  // Throws InputError or LimitError, but not before it has given all that precedes the fault.
  std::size_t decode(std::string_view& input, std::span<char> output);
  // Call when decode() has given 0 and the input has ended. Throws InputError if that is too early.
  void finish() const;

  [[nodiscard]] std::uint64_t used() const { return used_; }
  [[nodiscard]] std::uint64_t given() const { return given_; }
  [[nodiscard]] bool between_members() const { return !in_member_; }
  // Whether the latest member is in bzip2.
  [[nodiscard]] bool is_bzip2() const;
  // Counts a member that was decoded elsewhere. Call it only between members.
  void skip(std::uint64_t used, std::uint64_t given);

 private:
  bool start_member(std::string_view& input);
  void note_fault(Codec::Status status);
  [[nodiscard]] std::string place() const;

  std::uint64_t memory_;
  const CodecKind* kind_ = nullptr;
  std::unique_ptr<Codec> codec_;
  bool in_member_ = false;
  std::uint64_t used_ = 0;
  std::uint64_t given_ = 0;
  std::exception_ptr fault_;
};

}  // namespace xsift::input
