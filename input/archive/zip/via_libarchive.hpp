// What libarchive does for a zip member. It is shown the member as an archive of its own.
#pragma once

#include <memory>
#include <string>

#include "input/archive/zip/cursor.hpp"
#include "input/archive/zip/packed_data.hpp"
#include "input/archive/zip/records.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

// The content of a member in LZMA or PPMd. Borrows the data and its cursor. Throws InputError.
std::unique_ptr<Source> libarchive_zip_decoder(const ZipHeader& header, ZipCursor& cursor,
                                               ZipPackedData& data);

// The path in Unicode's composed form (NFC), as users type it. macOS writes an accent apart from its letter.
std::string composed_zip_path(const ZipHeader& header);

}  // namespace xsift::input
