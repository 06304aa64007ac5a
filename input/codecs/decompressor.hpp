// A whole compressed stream: members in a row, with perhaps NULs and white space between and after them, and
// nothing else.
//
// It only turns buffers into buffers, so it serves pulling and pushing alike, on any thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "input/codecs/codec.hpp"

namespace xsift::input {

struct CodecKind;

// If it is set, an early end, a damaged bzip2 block and other bytes after a member are passed over, and it is
// told of them in one line when the input ends.
using Salvage = std::function<void(const std::string&)>;

class Decompressor {
 public:
  explicit Decompressor(std::uint64_t max_buffer, Salvage salvage = {});

  // Removes what it uses from `input`, and returns the size of the output: 0 only when it needs more input.
  // Throws InputError or LimitError, but not before it has given all that precedes the fault.
  std::size_t decode(std::string_view& input, std::span<char> output);
  // One of the steps that decode() takes until there is output. It gives nothing if it needs more input. No
  // step goes past a place where a member or a block begins.
  std::optional<std::size_t> step(std::string_view& input, std::span<char> output);
  // Call when decode() has given 0 and the input has ended. Throws InputError if that is too early.
  void finish();

  [[nodiscard]] std::uint64_t used() const { return used_; }
  [[nodiscard]] std::uint64_t given() const { return given_; }
  [[nodiscard]] bool between_members() const { return !in_member_ && matched_ == 0; }
  // Whether the next step throws.
  [[nodiscard]] bool failed() const { return static_cast<bool>(fault_); }
  // The largest window that a codec may have.
  [[nodiscard]] std::uint64_t memory() const { return memory_; }
  // The name of the latest member's format. There must have been a member.
  [[nodiscard]] std::string_view format() const;
  // The codec of the latest member, if it has been kept.
  [[nodiscard]] Codec* codec() const { return codec_.get(); }

  // Counts a block that was decoded elsewhere, and that the codec has been told of.
  void skip(std::uint64_t used, std::uint64_t given);
  // Between members, carries on from where `ahead` is, which began at this very byte and has not failed.
  void adopt(Decompressor ahead);
  // Between members, frees the codec's memory.
  void release_codec() { codec_.reset(); }

 private:
  enum class Damage : std::uint8_t { block, other_bytes, early_end };
  struct Tally {
    std::uint64_t count = 0;
    std::string first;
  };

  void count(Damage damage, std::uint64_t at);
  bool salvages(Codec::Status status);
  void begin_other_bytes();
  void pass_other_bytes(std::string_view& input);
  bool pass_padding(std::string_view& input);
  void start_member(char first_byte);
  void note_fault(Codec::Status status);
  [[nodiscard]] std::string place() const;

  std::uint64_t memory_;
  const CodecKind* kind_ = nullptr;
  std::unique_ptr<Codec> codec_;
  bool in_member_ = false;
  std::uint64_t used_ = 0;
  std::uint64_t given_ = 0;
  std::exception_ptr fault_;

  Salvage salvage_;
  std::array<Tally, 3> tallies_{};
  const CodecKind* sound_kind_ = nullptr;  // of the latest member that has ended
  std::uint64_t member_start_ = 0;
  std::uint64_t given_before_member_ = 0;
  bool in_other_bytes_ = false;  // until a member after them gives something
  std::size_t matched_ = 0;      // how much of a member's magic number they end with
};

}  // namespace xsift::input
