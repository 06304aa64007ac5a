// What the first bytes of an input say that it is packed in.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace xsift::xml {

enum class Packing : std::uint8_t { none, compressed, zip, tar, seven_zip };

// Compression inside compression is undone this many times. A file can be made that unpacks to itself.
inline constexpr unsigned kMostCompressionLayers = 4;

// Nothing while more bytes could change the answer. It asks for none beyond the first `<` of a document, so
// no result waits for it.
std::optional<Packing> packing_of(std::string_view head);

// Whether a member of an archive is to be read when the user has not chosen. `head` is its first bytes, after
// decompression.
bool is_xml_member(std::string_view path, std::string_view head);

}  // namespace xsift::xml
