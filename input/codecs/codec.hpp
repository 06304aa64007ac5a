// One member of a compressed stream, decoded from buffer to buffer. A codec neither reads nor waits, and
// shares nothing with another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace xsift::input {

class Codec {
 public:
  enum class Status : std::uint8_t { going, ended, damaged, bad_checksum, too_large, needs_dictionary };
  struct Step {
    std::size_t size = 0;  // bytes of output, which are valid whatever the status
    Status status = Status::going;
  };

  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // Removes from `input` what it has used. Neither buffer may reach 4 GiB. A step that uses and gives nothing
  // needs more input.
  virtual Step decode(std::string_view& input, std::span<char> output) = 0;
  // Makes it ready for another member.
  virtual void restart() = 0;
  // After `damaged`: makes it go on at the next block that it can find. False if the format has no way to.
  virtual bool pass_damage() { return false; }
};

// `memory` bounds the window that a stream may ask for.
std::unique_ptr<Codec> gzip_codec(std::uint64_t memory);
std::unique_ptr<Codec> bzip2_codec(std::uint64_t memory);
std::unique_ptr<Codec> xz_codec(std::uint64_t memory);
std::unique_ptr<Codec> zstd_codec(std::uint64_t memory);
// Bare data, as a zip member holds it. It uses no byte after the end, and a fault's place does not depend on
// cuts.
std::unique_ptr<Codec> deflate64_codec();

}  // namespace xsift::input
