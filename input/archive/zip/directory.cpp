#include "input/archive/zip/directory.hpp"

#include <algorithm>
#include <string>

#include "input/source/detect_packing.hpp"

namespace xsift::input {
namespace {

constexpr std::size_t kZipTail = std::size_t{128} << 10U;  // the end record, the longest comment, and padding
constexpr std::string_view kZipSignatureMark = "PK\5\5";

void check_only_padding_follows(ZipCursor& cursor) {
  for (std::string_view bytes = cursor.look(1); !bytes.empty(); bytes = cursor.look(1)) {
    const std::size_t padding = std::min(bytes.find_first_not_of(kPadding), bytes.size());
    cursor.advance(padding);
    if (padding == bytes.size()) continue;
    if (starts_zip_record(cursor.look(4)))
      throw cursor.damage("another zip archive follows it; give each as an input of its own");
    throw cursor.damage("it does not end with its directory; was something appended to the file?");
  }
}

// Where the end records start, given that the last of them is at `at` in the tail of the file.
std::uint64_t start_of_end_records(std::string_view tail, std::size_t at, std::uint64_t tail_offset) {
  if (at < kZip64LocatorSize || !tail.substr(at - kZip64LocatorSize).starts_with(kZip64LocatorMark))
    return tail_offset + at;
  return std::min(little_endian(tail, at - kZip64LocatorSize + 8, 8), tail_offset + at);
}

}  // namespace

ZipDirectory read_zip_directory(ZipCursor& cursor) {
  ZipDirectory directory;
  directory.offset = cursor.position();
  while (cursor.look(4).starts_with(kZipEntryMark)) directory.entries.push_back(read_zip_entry(cursor));
  if (cursor.look(4).starts_with(kZipSignatureMark)) cursor.take(little_endian(cursor.take(6), 4, 2));
  const auto end = read_zip_end(cursor);
  if (!end) throw cursor.damage("it does not end with its directory; is the file complete?");
  directory.end = *end;
  if (!end->counts(directory.entries.size())) {
    throw cursor.damage("its end record counts " + std::to_string(end->entries) +
                        " members, but its directory lists " + std::to_string(directory.entries.size()));
  }
  check_only_padding_follows(cursor);
  std::sort(directory.entries.begin(), directory.entries.end(),
            [](const ZipEntry& one, const ZipEntry& other) { return one.offset < other.offset; });
  return directory;
}

std::optional<ZipDirectory> find_zip_directory(ZipCursor& cursor, std::uint64_t size) {
  const std::uint64_t tail_offset = size - std::min<std::uint64_t>(size, kZipTail);
  cursor.seek(tail_offset);
  const std::string tail(cursor.take(size - tail_offset));
  const std::size_t content_size = tail.find_last_not_of(kPadding) + 1;
  // The archive's comment may hold the end record's mark too, so each occurrence is tried.
  for (std::size_t at = tail.size();
       at != 0 && (at = tail.rfind(kZipEndMark, at - 1)) != std::string::npos;) {
    if (at + kZipEndSize > tail.size()) continue;
    const std::size_t after = at + kZipEndSize + little_endian(tail, at + 20, 2);
    if (after > tail.size() || after < content_size) continue;
    try {
      const std::uint64_t start = start_of_end_records(tail, at, tail_offset);
      cursor.seek(start);
      const auto end = read_zip_end(cursor);
      if (!end || end->directory_offset > start || start - end->directory_offset != end->directory_size)
        continue;
      cursor.seek(end->directory_offset);
      return read_zip_directory(cursor);
    } catch (const InputError&) {
      break;  // reading from the start gives the members first, and then the fault
    }
  }
  return std::nullopt;
}

}  // namespace xsift::input
