// The formats that output can be compressed in. Each lets whole streams follow one another in a file, so
// pieces are compressed apart, and a reader can decode them side by side.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace xsift::output {

enum class Compression : std::uint8_t { none, gzip, bzip2, xz, zstd };

Compression compression_by_suffix(const std::filesystem::path& path);
// How many plain bytes make one stream.
std::size_t piece_size(Compression compression);
// One whole stream, of at most piece_size() plain bytes. Any thread may call it.
std::string compress_piece(Compression compression, std::string_view plain);

}  // namespace xsift::output
