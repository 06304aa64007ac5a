#include "input/codecs/decompressor.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/wording.hpp"
#include "input/source/detect_packing.hpp"

namespace xsift::input {

struct CodecKind {
  std::string_view name;
  std::string_view first_bytes;  // any of which starts a member; the codec checks the rest
  std::unique_ptr<Codec> (*make)(std::uint64_t);
};

namespace {

constexpr std::array kCodecKinds{
    CodecKind{"gzip", "\x1f", gzip_codec},
    CodecKind{"bzip2", "B", bzip2_codec},
    CodecKind{"xz", "\xfd", xz_codec},
    CodecKind{"zstd", "(PQRSTUVWXYZ[\\]^_", zstd_codec},
};

// Enough for every preset of xz and zstd, so that a small --max-buffer does not refuse ordinary files.
constexpr std::uint64_t kLeastCodecMemory = std::uint64_t{128} << 20U;
constexpr std::size_t kLargestStep = std::size_t{1} << 30U;

}  // namespace

Decompressor::Decompressor(std::uint64_t max_buffer) : memory_(std::max(max_buffer, kLeastCodecMemory)) {}

std::size_t Decompressor::decode(std::string_view& input, std::span<char> output) {
  for (;;) {
    const std::optional<std::size_t> size = step(input, output);
    if (size != 0) return size.value_or(0);
  }
}

std::optional<std::size_t> Decompressor::step(std::string_view& input, std::span<char> output) {
  if (fault_) std::rethrow_exception(fault_);
  if (!in_member_) {
    if (input.empty()) return std::nullopt;
    if (pass_padding(input)) return 0;
    start_member(input.front());
  }
  std::string_view rest = input.substr(0, kLargestStep);
  const std::size_t offered = rest.size();
  const Codec::Step made = codec_->decode(rest, output.first(std::min(output.size(), kLargestStep)));
  input.remove_prefix(offered - rest.size());
  used_ += offered - rest.size();
  given_ += made.size;
  if (made.status == Codec::Status::ended) {
    in_member_ = false;
  } else if (made.status != Codec::Status::going) {
    note_fault(made.status);
  } else if (offered == 0 && made.size == 0) {
    return std::nullopt;
  }
  return made.size;
}

void Decompressor::finish() const {
  if (!in_member_) return;
  throw InputError(
      "the " + std::string(kind_->name) + " data is cut off " + place() + "; is the file complete?",
      {.offset = given_});
}

std::string_view Decompressor::format() const { return kind_->name; }

void Decompressor::skip(std::uint64_t used, std::uint64_t given) {
  used_ += used;
  given_ += given;
}

void Decompressor::adopt(Decompressor ahead) {
  skip(ahead.used_, ahead.given_);
  if (!ahead.in_member_) return;
  kind_ = ahead.kind_;
  codec_ = std::move(ahead.codec_);
  in_member_ = true;
}

bool Decompressor::pass_padding(std::string_view& input) {
  const std::size_t padding = std::min(input.find_first_not_of(kPadding), input.size());
  input.remove_prefix(padding);
  used_ += padding;
  return padding != 0;
}

void Decompressor::start_member(char first_byte) {
  const auto* const kind = std::find_if(kCodecKinds.begin(), kCodecKinds.end(), [&](const CodecKind& each) {
    return each.first_bytes.find(first_byte) != std::string_view::npos;
  });
  if (kind == kCodecKinds.end()) {
    throw InputError(
        "trailing garbage follows the compressed data " + place() + "; was something appended to the file?",
        {.offset = given_});
  }
  if (kind == kind_ && codec_) {
    codec_->restart();
  } else {
    codec_ = kind->make(memory_);
    kind_ = kind;
  }
  in_member_ = true;
}

void Decompressor::note_fault(Codec::Status status) {
  const std::string data = "the " + std::string(kind_->name) + " data ";
  if (status == Codec::Status::too_large) {
    fault_ = std::make_exception_ptr(LimitError(data + "needs a window of more than " +
                                                    std::to_string(memory_ >> 20U) + " MiB " + place() +
                                                    "; raise " + remedy::max_buffer(),
                                                {.offset = given_}));
    return;
  }
  if (status == Codec::Status::needs_dictionary) {
    fault_ = std::make_exception_ptr(InputError(
        data + "needs a dictionary " + place() + "; decompress it first, with zstd -d -D DICTIONARY",
        {.offset = given_}));
    return;
  }
  const char* const cause = status == Codec::Status::bad_checksum ? "fails its checksum " : "is damaged ";
  fault_ = std::make_exception_ptr(InputError(
      data + cause + place() + "; the last results may be wrong, so get another copy", {.offset = given_}));
}

std::string Decompressor::place() const {
  return "at byte " + std::to_string(used_) + " (" + std::to_string(given_) + " when unpacked)";
}

}  // namespace xsift::input
