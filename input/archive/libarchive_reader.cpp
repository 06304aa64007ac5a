// libarchive forgives a tar that stops between two members, and anything after the end of a tar or 7z.
// Members may be missing then, so the end of the input is checked here.

#include "input/archive/libarchive_reader.hpp"

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <exception>
#include <new>
#include <utility>
#include <vector>

#include "input/archive/libarchive.hpp"
#include "xsift/error.hpp"

namespace xsift::input {
namespace {

constexpr std::size_t kArchiveBlock = std::size_t{64} << 10U;
constexpr la_int64_t kTarBlock = 512;
constexpr std::size_t kSevenZipHeader = 32;

// libarchive gives names in the encoding of the thread's locale, and none at all if that cannot hold them.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t kUtf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    before_ = ::uselocale(kUtf8);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { ::uselocale(before_); }

 private:
  locale_t before_;
};

class LibarchiveReader final : public Archive {
 public:
  LibarchiveReader(std::unique_ptr<Source> source, Packing packing)
      : source_(std::move(source)),
        packing_(packing),
        size_(packing == Packing::seven_zip ? source_->size() : std::nullopt) {
    if (!handle_) throw std::bad_alloc();
    if (packing == Packing::seven_zip && !size_)
      throw InputError(
          "a 7z archive has its index at the end, so it cannot be read as a stream; name its file");
    const Utf8Locale locale;
    if (packing == Packing::zip) library_.read_support_format_zip(handle_.get());
    if (packing == Packing::tar) library_.read_support_format_tar(handle_.get());
    if (packing == Packing::seven_zip) library_.read_support_format_7zip(handle_.get());
    library_.read_set_callback_data(handle_.get(), this);
    library_.read_set_read_callback(handle_.get(), on_read);
    if (size_) library_.read_set_seek_callback(handle_.get(), on_seek);
    if (library_.read_open1(handle_.get()) != ARCHIVE_OK) std::rethrow_exception(fault());
  }

  std::optional<std::string> next() override {
    // A tar's data is passed by reading it, so that a fault is told alike however far ready() had fetched.
    while (packing_ == Packing::tar && !member_ended_ && !member_fault_) fetch();
    if (lost_ && !std::exchange(told_, true)) std::rethrow_exception(member_fault_);
    if (lost_) return std::nullopt;
    data_ = {};
    given_ = data_at_ = 0;
    member_ended_ = told_ = false;
    member_fault_ = nullptr;
    const Utf8Locale locale;
    for (;;) {
      archive_entry* entry = nullptr;
      const int code = library_.read_next_header(handle_.get(), &entry);
      if (code == ARCHIVE_EOF) break;
      // A warning here concerns only a name or an attribute, so the member can still be read.
      if ((code != ARCHIVE_OK && code != ARCHIVE_WARN) || source_fault_) std::rethrow_exception(fault());
      if (!has_content(entry)) continue;
      // libarchive would give such a member as empty.
      if (library_.entry_filetype(entry) != AE_IFREG)
        member_fault_ = std::make_exception_ptr(damage("the member has data, but is not marked as a file"));
      member_size_ = library_.entry_size(entry);
      const char* const path = library_.entry_pathname(entry);
      return path != nullptr ? path : "(unreadable name)";
    }
    member_ended_ = true;
    check_end();
    return std::nullopt;
  }

  std::size_t read(std::span<char> space) override {
    while (data_.empty() && given_ >= data_at_) {
      if (member_fault_) {
        told_ = true;
        std::rethrow_exception(member_fault_);
      }
      if (member_ended_) return 0;
      fetch();
    }
    std::size_t size = 0;
    if (given_ < data_at_) {  // a hole in a sparse file
      size = static_cast<std::size_t>(std::min<la_int64_t>(data_at_ - given_, std::ssize(space)));
      std::fill_n(space.begin(), size, '\0');
    } else {
      size = data_.copy(space.data(), space.size());
      data_.remove_prefix(size);
    }
    given_ += static_cast<la_int64_t>(size);
    return size;
  }

  // Within a tar's member, a fetch reads the source at most once. For the other formats nothing is promised.
  bool ready() override {
    if (packing_ != Packing::tar) return false;
    if (data_.empty() && given_ < member_size_ && !member_ended_ && !member_fault_ && !source_->may_block())
      fetch();
    return !data_.empty();
  }

 private:
  bool has_content(archive_entry* entry) const {
    const auto type = library_.entry_filetype(entry);
    if (packing_ == Packing::tar) return type == AE_IFREG && library_.entry_hardlink(entry) == nullptr;
    return type == AE_IFREG || (type != AE_IFDIR && type != AE_IFLNK && library_.entry_size(entry) > 0);
  }

  void fetch() {
    const void* bytes = nullptr;
    std::size_t size = 0;
    la_int64_t offset = 0;
    const int code = library_.read_data_block(handle_.get(), &bytes, &size, &offset);
    // A wrong checksum is a warning that comes with the last block.
    if ((code == ARCHIVE_OK || code == ARCHIVE_WARN) && bytes != nullptr && size != 0) {
      data_ = {static_cast<const char*>(bytes), size};
      data_at_ = offset;
    }
    member_ended_ = code == ARCHIVE_EOF;
    if (code == ARCHIVE_OK || member_ended_) return;
    member_fault_ = fault();
    lost_ = code == ARCHIVE_FATAL || source_fault_;
  }

  void check_end() {
    if (source_fault_) std::rethrow_exception(source_fault_);
    const la_int64_t end = library_.filter_bytes(handle_.get(), 0);
    if (packing_ == Packing::seven_zip) return check_seven_zip_end();
    // This also takes any compression around the archive to its checksum.
    while (fill() != 0) {
    }
    if (end - library_.read_header_position(handle_.get()) < kTarBlock) throw damage("it has no end mark");
    if (content_end_ > static_cast<std::uint64_t>(end))
      throw damage(
          "trailing garbage follows its end mark; if that is another archive, give it as an input of its "
          "own");
  }

  // The index is the last thing in a 7z. The first bytes give its place, and libarchive has checked their
  // CRC.
  void check_seven_zip_end() {
    seek(0);
    std::string header;
    while (header.size() < kSevenZipHeader) {
      const std::size_t size = fill();
      if (size == 0) throw damage("it is cut off");
      header.append(block_.data(), size);
    }
    const std::uint64_t end =
        std::min(kSevenZipHeader + little_endian(header, 12, 8) + little_endian(header, 20, 8), *size_);
    seek(end);
    content_end_ = end;
    while (content_end_ == end && fill() != 0) {
    }
    if (content_end_ == end) return;
    throw archive_damage(
        packing_, end,
        "trailing garbage follows its index; if that is another archive, give it as an input of its own");
  }

  std::size_t fill() {
    const std::string_view bytes(block_.data(), source_->read(block_));
    if (const std::size_t last = bytes.find_last_not_of(kPadding); last != std::string_view::npos)
      content_end_ = position_ + last + 1;
    position_ += bytes.size();
    return bytes.size();
  }

  void seek(std::uint64_t offset) {
    source_->seek(offset);
    position_ = offset;
  }

  // No exception may pass through libarchive, so it waits in `source_fault_`.
  static la_ssize_t on_read(archive* /*handle*/, void* self, const void** bytes) noexcept {
    auto& reader = *static_cast<LibarchiveReader*>(self);
    if (reader.source_fault_) return ARCHIVE_FATAL;
    try {
      *bytes = reader.block_.data();
      return static_cast<la_ssize_t>(reader.fill());
    } catch (...) {
      reader.source_fault_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_int64_t on_seek(archive* /*handle*/, void* self, la_int64_t offset, int whence) noexcept {
    auto& reader = *static_cast<LibarchiveReader*>(self);
    auto target = static_cast<std::uint64_t>(offset);
    if (whence == SEEK_CUR) target += reader.position_;
    if (whence == SEEK_END) target += reader.size_.value_or(0);
    if (target > reader.size_.value_or(0)) return ARCHIVE_FATAL;
    try {
      reader.seek(target);
      return static_cast<la_int64_t>(target);
    } catch (...) {
      reader.source_fault_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  [[nodiscard]] std::exception_ptr fault() const {
    if (source_fault_) return source_fault_;
    const char* const text = library_.error_string(handle_.get());
    std::string cause = text != nullptr ? text : "its index is missing or damaged";
    cause.erase(cause.find_last_not_of(" \n") + 1);
    return std::make_exception_ptr(damage(cause));
  }

  [[nodiscard]] InputError damage(const std::string& cause) const {
    // The offsets in a zip member that is shown on its own are not those of the user's file.
    if (packing_ == Packing::zip) return InputError("cannot decompress the member: " + cause);
    const la_int64_t place = std::max<la_int64_t>(library_.filter_bytes(handle_.get(), 0), 0);
    return archive_damage(packing_, static_cast<std::uint64_t>(place), cause);
  }

  const Libarchive& library_ = libarchive();
  std::unique_ptr<Source> source_;
  Packing packing_;
  std::optional<std::uint64_t> size_;  // set only if libarchive may seek
  std::vector<char> block_ = std::vector<char>(kArchiveBlock);
  std::uint64_t position_ = 0;
  std::uint64_t content_end_ = 0;  // after the last byte that is not padding
  std::exception_ptr source_fault_;
  bool lost_ = false;  // nothing more can be read

  // The state of the current member.
  std::string_view data_;
  la_int64_t data_at_ = 0;
  la_int64_t given_ = 0;
  la_int64_t member_size_ = 0;
  bool member_ended_ = true;
  std::exception_ptr member_fault_;
  bool told_ = false;  // whether the fault has been thrown

  std::unique_ptr<archive, int (*)(archive*)> handle_{library_.read_new(), library_.read_free};
};

}  // namespace

std::unique_ptr<Archive> libarchive_reader(std::unique_ptr<Source> source, Packing packing) {
  return std::make_unique<LibarchiveReader>(std::move(source), packing);
}

}  // namespace xsift::input
