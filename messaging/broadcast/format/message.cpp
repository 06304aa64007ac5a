#include "messaging/broadcast/format/message.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <span>

#include "base/unicode.hpp"

namespace xsift::fragments {
namespace {

constexpr std::string_view kFormat = "xsift/";
constexpr std::string_view kVersion = "1";
constexpr std::size_t kChecksumDigits = 8;
constexpr int kHexadecimal = 16;
constexpr std::array<std::string_view, 3> kKindWords{"structure", "filler", "status"};
constexpr std::array<std::string_view, 4> kStatusWords{"alive", "finished", "replaced", "failed"};

std::string hexadecimal(std::uint64_t number, std::size_t digits) {
  std::string text(digits, '0');
  for (; digits-- > 0; number >>= 4U) text[digits] = "0123456789abcdef"[number & 15U];
  return text;
}

std::uint32_t checksum_of(std::string_view text) {
  return crc32_gzip_refl(0, reinterpret_cast<const unsigned char*>(text.data()), text.size());
}

std::string_view take_field(std::string_view& text, char end = ' ') {
  const std::string_view field = text.substr(0, text.find(end));
  text.remove_prefix(std::min(text.size(), field.size() + 1));
  return field;
}

template <typename Number>
bool read_number(std::string_view text, Number& number, int base = 10) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc() && end == text.data() + text.size();
}

template <typename Choice>
bool read_word(std::string_view text, std::span<const std::string_view> words, Choice& choice) {
  const auto found = std::ranges::find(words, text);
  if (found != words.end()) choice = static_cast<Choice>(found - words.begin());
  return found != words.end();
}

bool read_fields(std::string_view rest, Message& message) {
  message.document = take_field(rest);
  if (!read_number(take_field(rest), message.edition, kHexadecimal) ||
      !read_number(take_field(rest), message.cycle) || !read_word(take_field(rest), kKindWords, message.kind))
    return false;
  if (message.kind == Message::Kind::status) return read_word(rest, kStatusWords, message.status);
  if (message.kind == Message::Kind::filler) {
    if (!read_number(take_field(rest), message.sid) || !read_number(take_field(rest), message.id) ||
        !read_number(take_field(rest), message.part))
      return false;
    const std::string_view sequel = take_field(rest);
    message.is_last = sequel == "last";
    if (!message.is_last && sequel != "more") return false;
  }
  message.body = rest;
  return true;
}

// Reads the rest of a hole, after its "\{".
std::optional<Hole> take_hole(std::string_view& body) {
  Hole hole;
  if (body.find('}') == std::string_view::npos) return std::nullopt;
  std::string_view inside = take_field(body, '}');
  return read_number(take_field(inside, ','), hole.sid) && read_number(inside, hole.id) ? std::optional(hole)
                                                                                        : std::nullopt;
}

}  // namespace

std::string edition_text(Edition edition) { return hexadecimal(edition, 2 * sizeof edition); }

void append_message(std::string& out, const Message& message) {
  out.append(kFormat).append(kVersion).append(kChecksumDigits + 2, ' ');
  const std::size_t start = out.size();
  const auto field = [&](std::string_view text) { out.append(text).push_back(' '); };
  field(message.document);
  field(edition_text(message.edition));
  field(std::to_string(message.cycle));
  field(kKindWords.at(static_cast<std::size_t>(message.kind)));
  if (message.kind == Message::Kind::filler) {
    for (const std::uint64_t number : {std::uint64_t{message.sid}, message.id, message.part})
      field(std::to_string(number));
    field(message.is_last ? "last" : "more");
  }
  out += message.kind == Message::Kind::status ? kStatusWords.at(static_cast<std::size_t>(message.status))
                                               : message.body;
  out.replace(start - kChecksumDigits - 1, kChecksumDigits,
              hexadecimal(checksum_of(std::string_view(out).substr(start)), kChecksumDigits));
  out += '\n';
}

Reading read_message(std::string_view line) {
  std::uint32_t number = 0;
  const std::string_view version = line.starts_with(kFormat) ? take_field(line).substr(kFormat.size()) : "";
  if (!read_number(version, number)) return {.fault = "this is no message of xsift broadcast"};
  if (version != kVersion) {
    return {.fault = "the message has format version " + std::to_string(number) +
                     ", and this xsift reads version " + std::string(kVersion),
            .is_other_version = true};
  }
  if (!read_number(take_field(line), number, kHexadecimal) || number != checksum_of(line))
    return {.fault = "the message is damaged: its checksum differs"};
  Message message;
  if (!read_fields(line, message)) return {.fault = "the message is damaged: its fields cannot be read"};
  return {.message = message};
}

std::string encode_name(std::string_view name) {
  constexpr std::size_t kLongestName = 1024;
  std::string encoded;
  std::size_t whole = 0;  // the size before the last character
  for (const char byte : name) {
    if (!is_continuation(byte)) whole = encoded.size();
    if (byte > ' ' && byte < '\x7f' && byte != '%') {
      encoded += byte;
    } else {
      encoded.append("%").append(hexadecimal(static_cast<unsigned char>(byte), 2));
    }
    if (encoded.size() > kLongestName) {
      encoded.resize(whole);
      break;
    }
  }
  return encoded.empty() ? "-" : encoded;
}

std::string decode_name(std::string_view encoded) {
  std::string name;
  for (std::size_t at = 0; at < encoded.size(); ++at) {
    auto byte = static_cast<unsigned char>(encoded[at]);
    if (byte == '%' && at + 2 < encoded.size() && read_number(encoded.substr(at + 1, 2), byte, kHexadecimal))
      at += 2;
    name += byte < ' ' || byte == 0x7F ? '?' : static_cast<char>(byte);
  }
  return name;
}

std::string_view append_text(std::string& body, std::string_view text, std::size_t most) {
  // A character is begun if the longest would fit. An escape takes two bytes.
  constexpr std::size_t kLongestCharacter = 4;
  while (!text.empty()) {
    std::size_t size = 1;
    if (body.size() + kLongestCharacter <= most) {
      size = std::min(text.size(), (most - kLongestCharacter - body.size()) / 2 + 1);
    } else if (!is_continuation(text[0]) || body.size() >= most) {
      break;
    }
    std::size_t end = body.size();
    body.resize(end + 2 * size);
    for (const char byte : text.substr(0, size)) {
      const bool is_escaped = byte == '\\' || byte == '\n' || byte == '\r';
      if (is_escaped) body[end++] = '\\';
      body[end++] = byte == '\n' ? 'n' : byte == '\r' ? 'r' : byte;
    }
    body.resize(end);
    text.remove_prefix(size);
  }
  return text;
}

void append_hole(std::string& body, Hole hole) {
  body.append("\\{").append(std::to_string(hole.sid)).append(",").append(std::to_string(hole.id)).append("}");
}

std::optional<Hole> take_until_hole(std::string_view& body, std::string& out) {
  for (out += take_field(body, '\\'); !body.empty(); out += take_field(body, '\\')) {
    const char code = body[0];
    body.remove_prefix(1);
    if (code == '{') return take_hole(body);
    out += code == 'n' ? '\n' : code == 'r' ? '\r' : code;
  }
  return std::nullopt;
}

bool is_sound(std::string_view body) {
  for (std::size_t at = body.find('\\'); at != std::string_view::npos; at = body.find('\\')) {
    const char code = at + 1 < body.size() ? body[at + 1] : '\0';
    if (code != 'n' && code != 'r' && code != '\\' && code != '{') return false;
    body.remove_prefix(at + 2);
    if (code == '{' && !take_hole(body)) return false;
  }
  return true;
}

}  // namespace xsift::fragments
