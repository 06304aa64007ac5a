#include "input/archive/zip/prefetch.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>
#include <vector>

#include "input/archive/zip/member.hpp"
#include "input/archive/zip/methods.hpp"
#include "input/source/detect_packing.hpp"

namespace xsift::input {
namespace {

constexpr std::uint64_t kZipBatchSize = std::uint64_t{1} << 20U;
constexpr std::size_t kMostInZipBatch = 64;
constexpr std::uint64_t kMostZipBatchOutput = std::uint64_t{16} << 20U;
constexpr std::size_t kZipStretchBuffers = 32;

}  // namespace

// A place of its own in a file that several threads read.
class ZipFileView final : public Source {
 public:
  explicit ZipFileView(const Source& file) : file_(file) {}

  std::size_t read(std::span<char> space) override {
    const std::size_t size = file_.read_at(position_, space);
    position_ += size;
    return size;
  }
  [[nodiscard]] bool may_block() const override { return false; }
  void seek(std::uint64_t offset) override { position_ = offset; }

 private:
  const Source& file_;
  std::uint64_t position_ = 0;
};

struct ZipViewReader {
  explicit ZipViewReader(const Source& file) : view(file) {}

  ZipFileView view;
  ZipCursor cursor{view};
  std::optional<ZipMember> member;
};

class ZipPrefetch::Batch {
 public:
  struct Member {
    bool ahead = false;
    bool likely_read = false;  // otherwise only its first bytes are decoded until more are asked for
    Buffers output;
    std::exception_ptr fault;
    std::unique_ptr<ZipViewReader> unfinished;
  };

  Batch(ZipPrefetch& owner, std::size_t first, std::size_t end)
      : owner_(owner),
        first_(first),
        members_(end - first),
        room_(std::max(owner.batches_.buffers_each(kMostZipBatchOutput, owner.max_buffer_),
                       kZipStretchBuffers)) {}

  [[nodiscard]] std::size_t end() const { return first_ + members_.size(); }
  Member& member(std::size_t index) { return members_[index - first_]; }
  // The next decode() goes on with this member.
  void resume_with(Member& member) { resumed_ = &member; }

  void decode(const std::atomic<bool>& dropped) {
    if (resumed_ != nullptr) {
      fill(*resumed_, kZipStretchBuffers, dropped);
      return;
    }
    for (std::size_t index = first_; index < end() && room_ != 0 && !dropped; ++index) begin(index, dropped);
    idle_.reset();
  }

 private:
  // If it throws, this member and the later ones are left to the caller, who meets the fault in its turn.
  void begin(std::size_t index, const std::atomic<bool>& dropped) {
    const ZipEntry& entry = owner_.entries_[index];
    if (entry.kind != ZipEntry::Kind::file) return;
    if (!idle_) idle_ = std::make_unique<ZipViewReader>(owner_.file_);
    idle_->cursor.seek(entry.offset);
    ZipHeader header = read_zip_header(idle_->cursor);
    if (entry.totals.size > kZipBatchSize && !gains_from_one_thread(header.method)) return;
    header.totals = entry.totals;
    const std::string path = std::exchange(header.path, {});
    idle_->member.emplace(idle_->cursor, std::move(header), owner_.max_buffer_, 1);
    Member& member = this->member(index);
    member.unfinished = std::move(idle_);
    member.ahead = true;
    fill(member, 1, dropped);
    const std::string_view head = member.output.empty() ? "" : member.output.front()->view();
    member.likely_read = entry.totals.size <= kBufferSize || is_xml_member(path, head.substr(0, 256));
    if (member.likely_read) fill(member, room_, dropped);
    room_ -= member.output.size();
  }

  void fill(Member& member, std::size_t buffers, const std::atomic<bool>& dropped) {
    try {
      while (member.unfinished && member.output.size() < buffers && !dropped) {
        auto buffer = owner_.spares_.take();
        buffer->size = member.unfinished->member->read(buffer->bytes);
        if (buffer->size != 0) {
          member.output.push_back(std::move(buffer));
        } else {
          owner_.spares_.put_back(std::move(buffer));
          idle_ = std::move(member.unfinished);
        }
      }
    } catch (...) {
      member.fault = std::current_exception();
      member.unfinished.reset();
    }
  }

  ZipPrefetch& owner_;
  std::size_t first_;
  std::vector<Member> members_;
  std::size_t room_;                     // for this many more buffers
  std::unique_ptr<ZipViewReader> idle_;  // its cursor may already hold the next member
  Member* resumed_ = nullptr;
};

bool ZipPrefetch::is_worthwhile(std::span<const ZipEntry> entries) {
  std::uint64_t size = 0;
  for (const ZipEntry& entry : entries) size += std::min(entry.totals.size, 2 * kZipBatchSize);
  return size >= 2 * kZipBatchSize;
}

ZipPrefetch::ZipPrefetch(const Source& file, std::span<const ZipEntry> entries, std::uint64_t max_buffer,
                         unsigned threads)
    : file_(file), entries_(entries), max_buffer_(max_buffer), batches_(threads, false) {}

ZipPrefetch::~ZipPrefetch() = default;

void ZipPrefetch::select(std::size_t index) {
  if (reading_.current) taken_.push_back(std::move(reading_.current));
  for (; !taken_.empty(); taken_.pop_front()) spares_.put_back(std::move(taken_.front()));
  reading_ = {};
  index_ = index;
  while (!batches_.empty() && batches_.front().end() <= index) batches_.pop();
  batched_ = std::max(batched_, index);
  while (batches_.size() < batches_.window() && batched_ < entries_.size()) add_batch();
}

void ZipPrefetch::add_batch() {
  std::size_t end = batched_;
  for (std::uint64_t size = 0;
       size < kZipBatchSize && end - batched_ < kMostInZipBatch && end < entries_.size();)
    size += std::min(entries_[end++].totals.size, kZipBatchSize);
  batches_.push(std::make_unique<Batch>(*this, batched_, end));
  batched_ = end;
}

bool ZipPrefetch::has_member() {
  if (!std::exchange(reading_.known, true)) {
    batches_.front_done().wait();
    reading_.ahead = batches_.front().member(index_).ahead;
  }
  return reading_.ahead;
}

std::size_t ZipPrefetch::read(std::span<char> space, ZipCursor& progress) {
  if (reading_.ready.empty()) {
    if (reading_.current) spares_.put_back(std::exchange(reading_.current, nullptr));
    while (taken_.empty() && !reading_.complete) take_output(progress);
    if (taken_.empty() && reading_.fault) std::rethrow_exception(reading_.fault);
    if (taken_.empty()) return 0;
    reading_.current = std::move(taken_.front());
    taken_.pop_front();
    reading_.ready = reading_.current->view();
  }
  const std::size_t size = reading_.ready.copy(space.data(), space.size());
  reading_.ready.remove_prefix(size);
  return size;
}

void ZipPrefetch::take_output(ZipCursor& progress) {
  batches_.front_done().wait();
  Batch& batch = batches_.front();
  Batch::Member& member = batch.member(index_);
  taken_.swap(member.output);
  reading_.fault = member.fault;
  reading_.complete = !member.unfinished;
  if (!std::exchange(reading_.begun, true) && !member.likely_read) return;
  if (reading_.complete) return;
  const std::uint64_t position = member.unfinished->cursor.position();
  batch.resume_with(member);
  batches_.resume_front();
  progress.seek(position);
  progress.look(1);
}

}  // namespace xsift::input
