// The records of a zip, as PKWARE's APPNOTE lays them out.
//
//   (header, data, perhaps a descriptor)...  directory entry...  perhaps two Zip64 records  end record
//
// Each function that takes a cursor reads the record that starts there, and throws InputError if it is cut
// off.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "input/archive/zip/cursor.hpp"

namespace xsift::input {

inline constexpr std::string_view kZipHeaderMark = "PK\3\4";
inline constexpr std::string_view kZipDescriptorMark = "PK\7\x08";
inline constexpr std::string_view kZipEntryMark = "PK\1\2";
inline constexpr std::string_view kZip64EndMark = "PK\6\6";
inline constexpr std::string_view kZip64LocatorMark = "PK\6\7";
inline constexpr std::string_view kZipEndMark = "PK\5\6";
inline constexpr std::size_t kZipEndSize = 22;
inline constexpr std::size_t kZip64LocatorSize = 20;
inline constexpr unsigned kZipUtf8NameFlag = 1U << 11U;

// What a member's data must amount to.
struct ZipTotals {
  std::uint32_t crc = 0;
  std::uint64_t packed_size = 0;
  std::uint64_t size = 0;
};

struct ZipHeader {
  std::string path;  // in UTF-8
  std::uint16_t flags = 0;
  std::uint16_t method = 0;
  std::optional<ZipTotals> totals;  // nothing if they are in a descriptor, after the data

  [[nodiscard]] bool encrypted() const { return (flags & 1U) != 0; }
};

// What the directory says of a member.
struct ZipEntry {
  enum class Kind : std::uint8_t { file, folder, link };

  std::uint64_t offset = 0;  // of its header
  ZipTotals totals;
  Kind kind = Kind::file;
};

struct ZipEnd {
  std::uint64_t entries = 0;
  std::uint64_t directory_size = 0;
  std::uint64_t directory_offset = 0;

  // Without Zip64, writers let the number of entries wrap round, or stop at its largest value.
  [[nodiscard]] bool counts(std::uint64_t found) const {
    return entries == found || (found > 0xffff && (entries == 0xffff || entries == (found & 0xffffU)));
  }
};

// Whether the bytes start with a header, a directory entry or an end record.
bool starts_zip_record(std::string_view bytes);

ZipHeader read_zip_header(ZipCursor& cursor);
ZipEntry read_zip_entry(ZipCursor& cursor);
// Reads the end record with its comment, and any Zip64 records before it. Nothing if none starts here.
std::optional<ZipEnd> read_zip_end(ZipCursor& cursor);
// The descriptor that follows this many bytes of data.
ZipTotals read_zip_descriptor(ZipCursor& cursor, std::uint64_t packed_size);

}  // namespace xsift::input
