// Tells from the first bytes of an input whether it is compressed or an archive.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace xsift::input {

enum class Packing : std::uint8_t { none, compressed, zip, tar, seven_zip };

// Compression inside compression is undone this many times. A file can be made that unpacks to itself.
inline constexpr unsigned kMostCompressionLayers = 4;

// These bytes may follow a compressed stream or an archive. Tapes add NULs, and scripts add a line end.
inline constexpr std::string_view kPadding{"\0 \t\r\n", 5};

// The number in `size` bytes from `at`, all of which must be there.
inline std::uint64_t little_endian(std::string_view bytes, std::size_t at, std::size_t size) {
  std::uint64_t number = 0;
  while (size != 0) number = number << 8U | static_cast<unsigned char>(bytes[at + --size]);
  return number;
}

// Returns nothing while more bytes could change the answer, unless the input has `ended`. It needs no byte
// beyond the first `<` of a document, so no result waits for it.
std::optional<Packing> packing_of(std::string_view head, bool ended = false);

// The name of the compression or archive format of a member, if it is one that cannot be read. Else empty.
std::string_view unsupported_packing(std::string_view path, std::string_view head);

// How much of a member is looked at to tell whether it is XML.
inline constexpr std::size_t kMemberHead = 256;

// Whether a member of an archive is to be read when the user has not chosen. `head` is its first bytes, after
// decompression.
bool is_xml_member(std::string_view path, std::string_view head);

}  // namespace xsift::input
