// The directory of a zip, which says what its members are. A file's is read first, and a pipe's last.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "input/archive/zip/cursor.hpp"
#include "input/archive/zip/records.hpp"

namespace xsift::input {

struct ZipDirectory {
  std::uint64_t offset = 0;       // where it was found
  std::vector<ZipEntry> entries;  // in the order of their offsets
  ZipEnd end;
};

// Reads from the first entry to the end of the input. Throws InputError unless the end record counts the
// entries, and only padding follows it.
ZipDirectory read_zip_directory(ZipCursor& cursor);

// The directory of a file of this size, if it is sound and is where its end record says. That is not so for
// the last of two archives in a row, whose offsets count from its own start.
std::optional<ZipDirectory> find_zip_directory(ZipCursor& cursor, std::uint64_t size);

}  // namespace xsift::input
