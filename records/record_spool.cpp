#include "records/record_spool.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace xsift::records {
namespace {

// An entry is the size of its body, a byte for its type, and the body. Numbers in a body take 7 bits a byte.
constexpr std::size_t kEntryHead = sizeof(std::uint64_t) + 1;
constexpr std::size_t kLongestNumber = 10;
constexpr char kRecordEntry = 'r';
constexpr char kInputEntry = 'i';
constexpr char kRenumberingEntry = 'n';
constexpr unsigned kRoleBits = 3;

constexpr std::size_t kSpoolMemory = std::size_t{2} << 20U;
constexpr std::size_t kSpoolBlock = std::size_t{256} << 10U;

char* put_number(char* out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) *out++ = static_cast<char>(number | 0x80U);
  *out++ = static_cast<char>(number);
  return out;
}

std::uint64_t take_number(const char*& at) {
  std::uint64_t number = 0;
  for (unsigned shift = 0;; shift += 7) {
    const auto byte = static_cast<unsigned char>(*at++);
    number |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) return number;
  }
}

}  // namespace

char* SpoolEncoder::begin(char type, std::size_t room) {
  if (bytes_.size() < kEntryHead + room) bytes_.resize(kEntryHead + room);
  bytes_[kEntryHead - 1] = type;
  return bytes_.data() + kEntryHead;
}

std::string_view SpoolEncoder::end(const char* last) {
  const std::string_view entry(bytes_.data(), last);
  const std::uint64_t size = entry.size() - kEntryHead;
  std::memcpy(bytes_.data(), &size, sizeof size);
  return entry;
}

std::string_view SpoolEncoder::record(const Record& record) {
  char* out = begin(kRecordEntry, (1 + 3 * record.fields.size()) * kLongestNumber + record.text.size());
  out = put_number(out, record.fields.size());
  for (const Field& field : record.fields) {
    out = put_number(out, field.path);
    *out++ =
        static_cast<char>(static_cast<unsigned>(field.kind) << kRoleBits | static_cast<unsigned>(field.role));
    out = put_number(put_number(out, field.start), field.size);
  }
  return end(std::ranges::copy(record.text, out).out);
}

std::string_view SpoolEncoder::input(std::string_view name) {
  return end(std::ranges::copy(name, begin(kInputEntry, name.size())).out);
}

std::string_view SpoolEncoder::renumbering(std::span<const std::uint32_t> paths) {
  char* out = begin(kRenumberingEntry, paths.size() * kLongestNumber);
  for (const std::uint32_t path : paths) out = put_number(out, path);
  return end(out);
}

RecordSpool::RecordSpool(std::uint64_t max_buffer)
    : most_in_memory_(std::min<std::uint64_t>(max_buffer, kSpoolMemory)) {}

void RecordSpool::append(std::string_view bytes) {
  tail_ += bytes;
  if (tail_.size() <= (file_.size() == 0 ? most_in_memory_ : std::min(most_in_memory_, kSpoolBlock))) return;
  file_.append(tail_);
  tail_.clear();
}

// Makes the window have so many unused bytes, if the spool has them.
bool RecordSpool::fetch(std::size_t size) {
  if (window_.size() - used_ >= size) return true;
  window_.erase(0, std::exchange(used_, 0));
  const std::size_t had = window_.size();
  const std::size_t more =
      std::min<std::uint64_t>(std::max(size - had, kSpoolBlock), file_.size() - fetched_);
  window_.resize(had + more);
  file_.read(fetched_, std::span(window_).subspan(had));
  fetched_ += more;
  if (window_.size() < size) window_ += std::exchange(tail_, {});
  return window_.size() >= size;
}

// Only after a failed write can the last entry be cut short.
const Record* RecordSpool::next() {
  while (fetch(kEntryHead)) {
    std::uint64_t size = 0;
    std::memcpy(&size, &window_[used_], sizeof size);
    if (!fetch(kEntryHead + size)) break;
    const char* at = window_.data() + used_ + kEntryHead;
    const char* const end = at + size;
    used_ += kEntryHead + size;
    if (at[-1] == kRecordEntry) {
      decode(at, end);
      return &record_;
    }
    if (at[-1] == kInputEntry) {
      input_.assign(at, end);
    } else {
      for (renumbering_.clear(); at < end;)
        renumbering_.push_back(static_cast<std::uint32_t>(take_number(at)));
    }
  }
  file_.clear();
  window_ = std::string();
  fetched_ = used_ = 0;
  return nullptr;
}

void RecordSpool::decode(const char* at, const char* end) {
  record_.fields.resize(take_number(at));
  for (Field& field : record_.fields) {
    const auto path = static_cast<std::uint32_t>(take_number(at));
    field.path = renumbering_.empty() ? path : renumbering_[path];
    const auto flags = static_cast<unsigned char>(*at++);
    field.role = static_cast<Field::Role>(flags & ((1U << kRoleBits) - 1));
    field.kind = static_cast<Kind>(flags >> kRoleBits);
    field.start = take_number(at);
    field.size = take_number(at);
  }
  record_.text = {at, end};
}

}  // namespace xsift::records
