#include "xml/text/charset.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>

namespace xsift::xml {

static_assert(sizeof(wchar_t) == sizeof(char32_t), "iconv's WCHAR_T is taken to be UTF-32");

void Charset::Closer::operator()(void* converter) const { iconv_close(static_cast<iconv_t>(converter)); }

std::shared_ptr<Charset> Charset::open(const std::string& name) {
  // To iconv an empty name is the locale's encoding, and a slash brings options that hide bad bytes.
  if (name.empty() || name.find('/') != std::string::npos) return nullptr;
  iconv_t converter = iconv_open("WCHAR_T", name.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return nullptr;
  auto charset = std::make_shared<Charset>();
  charset->converter_.reset(converter);
  charset->name_ = name;
  charset->probe();
  return charset;
}

std::shared_ptr<Charset> Charset::identity(const std::string& name, char32_t limit) {
  auto charset = std::make_shared<Charset>();
  charset->name_ = name;
  for (char32_t code = 0; code < limit; ++code) charset->singles_[code] = code;
  return charset;
}

void Charset::reset() {
  if (converter_) iconv(static_cast<iconv_t>(converter_.get()), nullptr, nullptr, nullptr, nullptr);
}

// An encoding has states if some byte is a shift, or if ESC begins a longer sequence.
void Charset::probe() {
  constexpr char kEscape = '\x1B';
  bool shifts = false;
  for (char32_t value = 0; value < singles_.size(); ++value) {
    const auto byte = static_cast<char>(value);
    reset();
    const DecodedBytes sequence = convert({&byte, 1});
    const bool good = sequence.status == DecodedBytes::Status::good;
    const bool leads = sequence.status == DecodedBytes::Status::incomplete;
    shifts |= (good && sequence.count == 0) || (leads && byte == kEscape);
    single_byte_ &= !leads;
    if (good && sequence.count == 1) singles_[value] = sequence.codes[0];
    if (value < 0x80) extends_ascii_ &= good && singles_[value] == value;
  }
  if (shifts) {
    stateful_ = true;
    single_byte_ = extends_ascii_ = false;
    singles_ = {};
  } else if (!single_byte_) {
    pairs_.resize(singles_.size() * singles_.size());
  }
  starts_like_ascii_ = spells_declaration("<?xml");
  starts_like_ebcdic_ = spells_declaration("\x4C\x6F\xA7\x94\x93");
  reset();
}

bool Charset::spells_declaration(std::string_view bytes) {
  reset();
  const std::u32string_view expected = U"<?xml";
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (read(bytes.substr(i, 1)).codes[0] != expected[i]) return false;
  }
  return true;
}

// Offering one more byte at a time makes iconv stop after one sequence.
DecodedBytes Charset::learn(std::string_view source) {
  constexpr std::size_t kLongest = 8;
  if (!converter_) return source[0] == '\0' ? DecodedBytes::of(0, 1) : DecodedBytes::invalid(1);
  for (std::size_t size = 1; size <= kLongest; ++size) {
    if (size > source.size()) return DecodedBytes::incomplete();
    const DecodedBytes sequence = convert(source.substr(0, size));
    if (sequence.status == DecodedBytes::Status::incomplete) continue;
    if (!pairs_.empty() && sequence.size == 2 && sequence.count == 1)
      pairs_[pair_index(source)] = sequence.codes[0];
    return sequence;
  }
  return DecodedBytes::invalid(1);
}

DecodedBytes Charset::convert(std::string_view bytes) {
  auto* const converter = static_cast<iconv_t>(converter_.get());
  std::array<char, 8> copy{};  // iconv wants bytes that are not const
  char* in = copy.data();
  std::size_t left = bytes.copy(copy.data(), copy.size());
  DecodedBytes sequence = DecodedBytes::of(0, 0);
  char* out = reinterpret_cast<char*>(sequence.codes.data());
  std::size_t room = sizeof sequence.codes;
  iconv(converter, &in, &left, &out, &room);
  if (left == bytes.size()) return errno == EINVAL ? DecodedBytes::incomplete() : DecodedBytes::invalid(1);
  // Some converters hold a letter back in case an accent follows.
  if (!stateful_) iconv(converter, nullptr, nullptr, &out, &room);
  sequence.size = static_cast<std::uint8_t>(bytes.size() - left);
  sequence.count = static_cast<std::uint8_t>(sequence.codes.size() - room / sizeof(char32_t));
  return sequence;
}

}  // namespace xsift::xml
