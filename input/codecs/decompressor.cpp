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
  std::string_view magic;
};

namespace {

constexpr std::array kCodecKinds{
    CodecKind{"gzip", "\x1f", gzip_codec, "\x1f\x8b\x08"},
    CodecKind{"bzip2", "B", bzip2_codec, "BZh"},
    CodecKind{"xz", "\xfd", xz_codec, "\xfd\x37zXZ"},
    CodecKind{"zstd", "(PQRSTUVWXYZ[\\]^_", zstd_codec, "\x28\xb5\x2f\xfd"},
};

// Enough for every preset of xz and zstd, so that a small --max-buffer does not refuse ordinary files.
constexpr std::uint64_t kLeastCodecMemory = std::uint64_t{128} << 20U;
constexpr std::size_t kLargestStep = std::size_t{1} << 30U;

}  // namespace

Decompressor::Decompressor(std::uint64_t max_buffer, Salvage salvage)
    : memory_(std::max(max_buffer, kLeastCodecMemory)), salvage_(std::move(salvage)) {}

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
    if (in_other_bytes_) {
      pass_other_bytes(input);
      return 0;
    }
    if (pass_padding(input)) return 0;
    start_member(input.front());
    if (!in_member_) return 0;
  }
  std::string_view rest = input.substr(0, kLargestStep);
  const std::size_t offered = rest.size();
  const Codec::Step made = codec_->decode(rest, output.first(std::min(output.size(), kLargestStep)));
  input.remove_prefix(offered - rest.size());
  used_ += offered - rest.size();
  given_ += made.size;
  if (made.size > 0) in_other_bytes_ = false;
  if (made.status == Codec::Status::ended) {
    in_member_ = false;
    sound_kind_ = kind_;
  } else if (made.status != Codec::Status::going) {
    if (!salvages(made.status)) note_fault(made.status);
  } else if (offered == 0 && made.size == 0) {
    return std::nullopt;
  }
  return made.size;
}

void Decompressor::finish() {
  if (!salvage_) {
    if (!in_member_) return;
    throw InputError("the " + std::string(kind_->name) + " data is cut off " + place() +
                         "; is the file complete? " + remedy::salvage() + " reads what there is",
                     {.offset = given_});
  }
  if (std::exchange(in_member_, false)) count(Damage::early_end, used_);
  constexpr std::array<std::array<std::string_view, 2>, 3> kWords{{
      {" damaged block skipped", " damaged blocks skipped"},
      {" run of other bytes skipped", " runs of other bytes skipped"},
      {" end in mid-stream accepted", " ends in mid-stream accepted"},
  }};
  std::string text;
  for (std::size_t damage = 0; damage < kWords.size(); ++damage) {
    const Tally tally = std::exchange(tallies_[damage], {});
    if (tally.count == 0) continue;
    text.append(text.empty() ? "repaired the compressed data: " : "; ").append(std::to_string(tally.count));
    text.append(kWords[damage][tally.count == 1 ? 0 : 1]).append(tally.count == 1 ? " (" : " (first ");
    text.append(tally.first).append(")");
  }
  if (!text.empty()) salvage_(text);
}

void Decompressor::count(Damage damage, std::uint64_t at) {
  Tally& tally = tallies_[static_cast<std::size_t>(damage)];
  if (tally.count++ == 0)
    tally.first = "at byte " + std::to_string(at) + ", " + std::to_string(given_) + " when unpacked";
}

bool Decompressor::salvages(Codec::Status status) {
  if (!salvage_ || status != Codec::Status::damaged) return false;
  if (codec_->pass_damage()) {
    count(Damage::block, used_);
    return true;
  }
  // What fails before it gives anything only began like a member.
  if (member_start_ == 0 || given_ != given_before_member_) return false;
  begin_other_bytes();
  return true;
}

void Decompressor::begin_other_bytes() {
  in_member_ = false;
  if (!std::exchange(in_other_bytes_, true)) count(Damage::other_bytes, member_start_);
}

// Looks for another member of the last sound one's format. No magic number has its first byte twice.
void Decompressor::pass_other_bytes(std::string_view& input) {
  const std::string_view magic = (sound_kind_ != nullptr ? sound_kind_ : kind_)->magic;
  for (; !input.empty() && matched_ < magic.size(); input.remove_prefix(1), ++used_) {
    if (input.front() != magic[matched_]) matched_ = 0;
    if (input.front() == magic[matched_]) ++matched_;
  }
  if (matched_ < magic.size()) return;
  matched_ = 0;
  start_member(magic.front());
  std::array<char, 1> nothing{};
  std::string_view taken = magic;
  codec_->decode(taken, nothing);
}

std::string_view Decompressor::format() const { return kind_->name; }

void Decompressor::skip(std::uint64_t used, std::uint64_t given) {
  used_ += used;
  given_ += given;
}

void Decompressor::adopt(Decompressor ahead) {
  member_start_ = used_ + ahead.member_start_;
  given_before_member_ = given_ + ahead.given_before_member_;
  if (ahead.given_ > 0) in_other_bytes_ = false;
  if (ahead.sound_kind_ != nullptr) sound_kind_ = ahead.sound_kind_;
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
  member_start_ = used_;
  given_before_member_ = given_;
  if (kind == kCodecKinds.end()) {
    if (salvage_ && kind_ != nullptr) {
      begin_other_bytes();
      return;
    }
    throw InputError("trailing garbage follows the compressed data " + place() +
                         "; was something appended to the file? " + remedy::salvage() + " skips it",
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
  Diagnostic text = data + cause + place() + "; the last results may be wrong, so get another copy";
  if (!salvage_ && kind_->make == bzip2_codec) text = text + ", or skip the block with " + remedy::salvage();
  fault_ = std::make_exception_ptr(InputError(text, {.offset = given_}));
}

std::string Decompressor::place() const {
  return "at byte " + std::to_string(used_) + " (" + std::to_string(given_) + " when unpacked)";
}

}  // namespace xsift::input
