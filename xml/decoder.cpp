#include "xml/decoder.hpp"

#include <algorithm>
#include <initializer_list>

#include "xml/characters.hpp"

namespace xsift::xml {

std::optional<Encoding> declared_encoding(std::string_view name) {
  const auto among = [name](std::initializer_list<std::string_view> names) {
    return std::any_of(names.begin(), names.end(),
                       [name](auto one) { return equals_ignoring_case(name, one); });
  };
  if (among({"utf-8", "utf8"})) return Encoding::utf8;
  if (among({"us-ascii", "ascii"})) return Encoding::ascii;
  if (among({"iso-8859-1", "iso_8859-1", "iso8859-1", "latin1", "latin-1", "l1"})) return Encoding::latin1;
  // The declaration's own bytes contradict these, and the bytes win.
  if (among({"utf-16", "utf-16le", "utf-16be", "utf-32", "utf-32le", "utf-32be"})) return Encoding::utf8;
  return std::nullopt;
}

std::size_t Decoder::decode(const Kernels& kernels, std::string_view source, char* out, std::uint64_t place,
                            std::vector<std::uint64_t>& joined) {
  const bool single_byte = encoding != Encoding::utf8;
  const auto unchanged = [single_byte](char c) { return c != '\r' && !(single_byte && byte_of(c) >= 0x80); };
  std::size_t size = 0;
  std::size_t at = 0;
  while (at < source.size()) {
    // A CR becomes a line end at once, so that nothing waits for the byte after it.
    if (after_carriage_return && source[at] == '\n') {
      joined.push_back(place + size);
      ++at;
    }
    after_carriage_return = false;
    const std::size_t copied = kernels.copy_unchanged(source.substr(at), out + size, !single_byte);
    at += copied;
    size += copied;
    while (at < source.size() && unchanged(source[at])) out[size++] = source[at++];
    if (at == source.size()) break;

    const std::uint8_t byte = byte_of(source[at++]);
    if (byte == '\r') {
      out[size++] = '\n';
      after_carriage_return = true;
    } else if (encoding == Encoding::latin1) {
      out[size++] = static_cast<char>(0xC0U | (byte / 64U));
      out[size++] = static_cast<char>(0x80U | (byte % 64U));
    } else {
      break;
    }
  }
  return size;
}

std::string Decoder::fault(std::string_view source, std::uint64_t offset, bool at_end) const {
  const std::uint8_t byte = byte_of(source.front());
  if ((offset == 0 && byte >= 0xFE) || (offset <= 1 && byte == 0)) {
    return "the input looks like UTF-16, UTF-32 or binary data, which is not supported; convert it to UTF-8";
  }
  if (byte < 0x80) return "the control character " + describe_character(byte) + " is not allowed in XML";
  if (encoding == Encoding::ascii) {
    return "byte 0x" + hexadecimal(byte, 2) + " is not US-ASCII; correct the encoding in the XML declaration";
  }
  if (!at_end && source.size() < sequence_size(source.front())) return {};
  if (source.starts_with("\xEF\xBF\xBE") || source.starts_with("\xEF\xBF\xBF")) {
    return "the character " + describe_character(decode_utf8(source.data())) + " is not allowed in XML";
  }
  return "byte 0x" + hexadecimal(byte, 2) +
         " does not begin a UTF-8 character; if the input has another encoding, name it in the XML "
         "declaration";
}

}  // namespace xsift::xml
