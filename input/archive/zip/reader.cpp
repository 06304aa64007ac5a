#include "input/archive/zip/reader.hpp"

#include <algorithm>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "input/archive/zip/directory.hpp"
#include "input/archive/zip/member.hpp"
#include "input/archive/zip/prefetch.hpp"
#include "input/source/peek_source.hpp"

namespace xsift::input {
namespace {

constexpr std::size_t kLongestLinkTarget = 4096;
constexpr std::size_t kMostPostponedBytes = std::size_t{16} << 20U;

class ListedZip final : public Archive {
 public:
  ListedZip(std::unique_ptr<Source> source, ZipCursor cursor, ZipDirectory directory,
            std::uint64_t max_buffer, unsigned threads)
      : source_(std::move(source)),
        cursor_(std::move(cursor)),
        directory_(std::move(directory)),
        max_buffer_(max_buffer),
        threads_(threads) {
    if (threads > 1 && ZipPrefetch::is_worthwhile(directory_.entries))
      prefetch_.emplace(*source_, directory_.entries, max_buffer, threads);
  }

  std::optional<std::string> next() override {
    while (next_ < directory_.entries.size()) {
      const ZipEntry& entry = directory_.entries[next_++];
      cursor_.seek(std::min(entry.offset, directory_.offset));
      if (!cursor_.look(4).starts_with(kZipHeaderMark))
        throw cursor_.damage("its directory lists a member that is not there");
      // Members that share their data could unpack to the square of the archive's size.
      if (entry.offset < free_from_) throw cursor_.damage("two of its members overlap");
      ZipHeader header = read_zip_header(cursor_);
      free_from_ = cursor_.position() + std::min(entry.totals.packed_size, directory_.offset);
      if (entry.kind != ZipEntry::Kind::file || header.path.ends_with('/')) continue;
      header.totals = entry.totals;
      if (prefetch_) prefetch_->select(next_ - 1);
      return member_.emplace(cursor_, std::move(header), max_buffer_, threads_).path();
    }
    // Whoever watches the progress sees the whole input read.
    cursor_.seek(*source_->size());
    cursor_.look(1);
    return std::nullopt;
  }

  std::size_t read(std::span<char> space) override {
    return prefetch_ && prefetch_->has_member() ? prefetch_->read(space, cursor_) : member_->read(space);
  }

  bool ready() override { return true; }

 private:
  std::unique_ptr<Source> source_;
  ZipCursor cursor_;
  ZipDirectory directory_;
  std::uint64_t max_buffer_;
  unsigned threads_;
  std::size_t next_ = 0;
  std::uint64_t free_from_ = 0;  // the end of the previous member's data
  std::optional<ZipMember> member_;
  std::optional<ZipPrefetch> prefetch_;
};

// Only the directory tells a symbolic link from a file that holds a path. So such a member, which has no
// markup and hence no results, is postponed until the directory has been read.
class StreamedZip final : public Archive {
 public:
  StreamedZip(std::unique_ptr<Source> source, ZipCursor cursor, std::uint64_t max_buffer, unsigned threads)
      : source_(std::move(source)), cursor_(std::move(cursor)), max_buffer_(max_buffer), threads_(threads) {}

  std::optional<std::string> next() override {
    content_.reset();
    while (!checked_) {
      if (member_) pass_member();
      if (!find_header()) {
        check(read_zip_directory(cursor_));
        checked_ = true;
      } else if (open_member()) {
        return member_->path();
      }
    }
    while (next_postponed_ < postponed_.size()) {
      const Postponed& file = postponed_[next_postponed_++];
      if (found_[file.index].is_link) continue;
      content_ = memory_source(file.content);
      return file.path;
    }
    return std::nullopt;
  }

  std::size_t read(std::span<char> space) override { return content_->read(space); }
  bool ready() override { return !content_->may_block(); }

 private:
  struct Found {
    std::uint64_t offset = 0;
    std::uint32_t crc = 0;
    bool holds_path = false;
    bool is_link = false;
  };

  struct Postponed {
    std::size_t index = 0;  // in `found_`
    std::string path;
    std::string content;
  };

  void pass_member() {
    found_.back().crc = member_->pass().crc;
    member_.reset();
  }

  // Moves to the next header, or returns false at the directory. Other bytes may lie between records, as the
  // signing block of an APK does.
  bool find_header() {
    for (;;) {
      const std::string_view bytes = cursor_.look(4);
      if (bytes.size() < 4) throw cursor_.cut_off();
      if (starts_zip_record(bytes)) return bytes.starts_with(kZipHeaderMark);
      cursor_.advance(std::min(bytes.find('P', 1), bytes.size()));
    }
  }

  // Returns whether the member is to be given now.
  bool open_member() {
    found_.push_back({.offset = cursor_.position()});
    const std::string& path =
        member_.emplace(cursor_, read_zip_header(cursor_), max_buffer_, threads_).path();
    if (path.ends_with('/')) return false;
    auto content = std::make_unique<PeekSource>(function_source(
        [this](std::span<char> space) { return member_->read(space); }, [this] { return member_->ready(); }));
    const std::string_view target = whole_path_in(*content);
    // A member that cannot be read is an error only if it is chosen, whether or not it is a link.
    found_.back().holds_path = !target.empty() || content->failed();
    if (target.empty() || postponed_bytes_ > kMostPostponedBytes) {
      content_ = std::move(content);
      return true;
    }
    postponed_.push_back({found_.size() - 1, path, std::string(target)});
    postponed_bytes_ += sizeof(Postponed) + path.size() + target.size();
    return false;
  }

  // The whole content if it could be the target of a link, and otherwise nothing.
  static std::string_view whole_path_in(PeekSource& content) {
    for (std::size_t checked = 0;;) {
      const std::string_view head = content.peek(checked + 1);
      if (content.failed() || head.size() > kLongestLinkTarget) return {};
      if (head.size() == checked) return head;
      for (; checked < head.size(); ++checked) {
        if (head[checked] == '<' || static_cast<unsigned char>(head[checked]) < ' ') return {};
      }
    }
  }

  void check(ZipDirectory directory) {
    if (directory.entries.size() != found_.size()) {
      throw archive_damage(Packing::zip, directory.offset,
                           "its directory lists " + std::to_string(directory.entries.size()) +
                               " members, but " + std::to_string(found_.size()) +
                               " precede it, so the results may be wrong");
    }
    // Offsets are compared as distances from the directory, since a mark may precede the archive, and in 32
    // bits, since writers without Zip64 let them wrap round.
    const std::uint64_t shift = directory.offset - directory.end.directory_offset;
    const auto key = [](std::uint64_t offset, std::uint32_t crc) { return offset << 32U | crc; };
    const auto entry_key = [&](const ZipEntry& entry) { return key(entry.offset + shift, entry.totals.crc); };
    std::vector<ZipEntry>& entries = directory.entries;
    std::sort(entries.begin(), entries.end(),
              [&](const ZipEntry& one, const ZipEntry& other) { return entry_key(one) < entry_key(other); });
    for (Found& member : found_) {
      const std::uint64_t wanted = key(member.offset, member.crc);
      const auto listed = std::partition_point(
          entries.begin(), entries.end(), [&](const ZipEntry& entry) { return entry_key(entry) < wanted; });
      if (listed == entries.end() || entry_key(*listed) != wanted) {
        throw archive_damage(Packing::zip, member.offset,
                             "its directory does not list the member there, so the results may be wrong");
      }
      member.is_link = listed->kind == ZipEntry::Kind::link;
      if (member.is_link && !member.holds_path) {
        throw archive_damage(Packing::zip, member.offset,
                             "the member there is a link, but was read as a file; name the archive's file");
      }
    }
  }

  std::unique_ptr<Source> source_;
  ZipCursor cursor_;
  std::uint64_t max_buffer_;
  unsigned threads_;
  std::deque<Found> found_;
  std::vector<Postponed> postponed_;
  std::size_t postponed_bytes_ = 0;
  std::size_t next_postponed_ = 0;
  bool checked_ = false;  // the directory has been read, and agrees
  std::optional<ZipMember> member_;
  std::unique_ptr<Source> content_;
};

}  // namespace

std::unique_ptr<Archive> zip_reader(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                    unsigned threads) {
  ZipCursor cursor(*source);
  if (const auto size = source->size()) {
    if (auto directory = find_zip_directory(cursor, *size))
      return std::make_unique<ListedZip>(std::move(source), std::move(cursor), std::move(*directory),
                                         max_buffer, threads);
    cursor.seek(0);
  }
  return std::make_unique<StreamedZip>(std::move(source), std::move(cursor), max_buffer, threads);
}

}  // namespace xsift::input
