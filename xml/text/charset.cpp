#include "xml/text/charset.hpp"

#include <algorithm>

#include "base/unicode.hpp"

namespace xsift::xml {
namespace {

constexpr char kEscapeByte = '\x1B';

bool is_good(const DecodedBytes& sequence) { return sequence.status == DecodedBytes::Status::good; }
bool is_cut_short(const DecodedBytes& sequence) {
  return sequence.status == DecodedBytes::Status::incomplete;
}
bool is_assigned(const DecodedBytes& sequence) {
  return is_good(sequence) && (sequence.codes[0] < 0xE000 || sequence.codes[0] > 0xF8FF);
}

constexpr bool byte_within(char c, unsigned least, unsigned most) {
  return byte_of(c) >= least && byte_of(c) <= most;
}

// The Shift_JIS spelling of a pair in EUC-JP or ISO-2022-JP. Empty if it is no row and cell.
std::string respell_as_shift_jis(std::string_view pair) {
  const unsigned first = byte_of(pair[0]) < 0x80 ? 0x21 : 0xA1;
  const unsigned row = byte_of(pair[0]) - first;
  const unsigned cell = byte_of(pair[1]) - first;
  if (row >= 94 || cell >= 94) return {};
  const unsigned trail = (row % 2) * 94 + cell;
  return {static_cast<char>(row / 2 + (row < 62 ? 0x81 : 0xC1)),
          static_cast<char>(trail + (trail < 0x3F ? 0x40 : 0x41))};
}

// A bad character of at most `width` bytes, which ends before any byte below `least_trail`.
DecodedBytes bad_run(std::string_view source, std::size_t width, std::uint8_t least_trail, bool at_end) {
  std::size_t size = 1;
  while (size < width && size < source.size() && byte_of(source[size]) >= least_trail) ++size;
  return size < width && size == source.size() && !at_end ? DecodedBytes::incomplete()
                                                          : DecodedBytes::invalid(size);
}

}  // namespace

std::shared_ptr<Charset> Charset::open(const std::string& name) {
  if (name.empty()) return nullptr;
  return open(name, {.labels = "", .converter = name});
}

std::shared_ptr<Charset> Charset::open(const std::string& name, const Superset& superset) {
  std::shared_ptr<Charset> charset = identity(name, superset.converter.empty() ? 0x100 : 0);
  if (!superset.converter.empty()) {
    charset->converter_ = Converter::open(std::string(superset.converter));
    if (!charset->converter_) return nullptr;
    charset->additions_ = Converter::open(std::string(superset.additions));
    charset->amendments_ = superset.amendments;
    charset->additions_in_shift_jis_ = superset.additions_in_shift_jis;
    charset->probe();
  }
  for (char32_t byte = 0x80; byte < 0x100; ++byte) {
    char32_t& code = charset->singles_[byte];
    code += superset.high_offset;
    if (superset.fills_controls && byte < 0xA0 && code == 0 && !charset->held_[byte]) code = byte;
  }
  for (const Amendment& amendment : superset.amendments) {
    if (amendment.bytes.size() == 1) charset->singles_[byte_of(amendment.bytes[0])] = amendment.code;
  }
  return charset;
}

std::shared_ptr<Charset> Charset::identity(const std::string& name, char32_t limit) {
  auto charset = std::make_shared<Charset>();
  charset->name_ = name;
  for (char32_t code = 0; code < limit; ++code) charset->singles_[code] = code;
  return charset;
}

void Charset::reset() {
  if (converter_) converter_->reset();
}

// An encoding has states if some byte is a shift, if ESC begins a longer sequence, or if it has runs of
// base64.
void Charset::probe() {
  bool holds = false;
  for (char32_t value = 0; value < singles_.size(); ++value) {
    const auto byte = static_cast<char>(value);
    const DecodedBytes sequence = converter_->convert_alone({&byte, 1});
    const bool good = is_good(sequence);
    const bool leads = is_cut_short(sequence);
    stateful_ |= (good && sequence.count == 0) || (leads && byte == kEscapeByte);
    single_byte_ &= !leads;
    if (byte == '+' || byte == '&') {
      const DecodedBytes run = converter_->convert_alone(std::string{byte, 'A', 'O', 'k', '-'});
      base64_ |= run.text() == U"\u00E9";
    }
    held_[value] = sequence.count > 0 && converter_->convert({&byte, 1}).count < sequence.count;
    reset();
    holds |= held_[value];
    if (good && sequence.count == 1 && !held_[value]) singles_[value] = sequence.codes[0];
    if (value < 0x80) extends_ascii_ &= good && singles_[value] == value;
  }
  stateful_ |= base64_;
  if (stateful_) {
    single_byte_ = extends_ascii_ = false;
    singles_ = {};
    held_ = {};
  } else if (holds || !single_byte_) {
    pairs_.resize(singles_.size() * singles_.size());
    probe_widths();
  }
  starts_like_ascii_ = spells_declaration("<?xml");
  starts_like_ebcdic_ = spells_declaration("\x4C\x6F\xA7\x94\x93");
  reset();
}

// iconv does not say how long a bad character is, and refuses the first byte of an empty row at once. So the
// encoding's family is found, and that tells which bytes lead.
void Charset::probe_widths() {
  const auto leads = [this](std::string_view bytes) {
    return is_cut_short(converter_->convert_alone(bytes));
  };
  const auto pairs_from = [this](std::ptrdiff_t least, std::ptrdiff_t most) {
    std::fill(widths_.begin() + least, widths_.begin() + most + 1, std::uint8_t{2});
  };
  if (!leads("\xB0")) {
    if (!leads("\x88")) return;
    pairs_from(0x81, 0x9F);  // Shift_JIS
    pairs_from(0xE0, 0xFC);
  } else if (is_good(converter_->convert_alone("\xB0\x61"))) {
    pairs_from(0x81, 0xFE);  // GBK, Big5, CP949 and Johab
  } else {
    pairs_from(0xA1, 0xFE);  // EUC
    least_trail_ = 0xA0;
    if (leads("\x8E")) widths_[0x8E] = leads("\x8E\xA2") ? 4 : 2;
    if (leads("\x8F\xB0")) widths_[0x8F] = 3;
  }
}

bool Charset::spells_declaration(std::string_view bytes) {
  reset();
  const std::u32string_view expected = U"<?xml";
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (read(bytes.substr(i, 1), true).codes[0] != expected[i]) return false;
  }
  return true;
}

// Offering one more byte at a time makes iconv stop after one sequence.
DecodedBytes Charset::learn(std::string_view source, bool at_end) {
  if (!converter_) return source[0] == '\0' ? DecodedBytes::of(0, 1) : DecodedBytes::invalid(1);
  std::size_t size = 1;
  for (; size <= std::min(source.size(), Converter::kLongest); ++size) {
    const DecodedBytes sequence = convert(source.substr(0, size));
    if (is_cut_short(sequence)) continue;
    if (!is_good(sequence)) break;
    if (!pairs_.empty() && sequence.size == 2 && sequence.count == 1)
      pairs_[pair_index(source)] = sequence.codes[0];
    return sequence;
  }
  if (size > source.size() && !at_end) return DecodedBytes::incomplete();
  if (stateful_) return bad_shifted_character(source, size, at_end);
  // The additions may fill a row whose first byte the converter refuses.
  if (size == 1 && source.size() > 1 && widths_[byte_of(source[0])] == 2) {
    if (const std::optional<DecodedBytes> added = addition(source.substr(0, 2))) return *added;
  }
  return bad_character(source, at_end);
}

// A byte belongs to the letter before it if the two together are not what they are apart.
DecodedBytes Charset::read_with_accents(std::string_view source, bool at_end) {
  DecodedBytes letter = converter_->convert_alone(source.substr(0, 1));
  for (std::size_t size = 2; size <= Converter::kLongest; ++size) {
    if (size > source.size()) return at_end ? letter : DecodedBytes::incomplete();
    const DecodedBytes next = converter_->convert_alone(source.substr(size - 1, 1));
    const DecodedBytes both = converter_->convert_alone(source.substr(0, size));
    const bool apart =
        both.text().starts_with(letter.text()) && both.text().substr(letter.count) == next.text();
    if (apart || !is_good(both) || both.size < size) break;
    letter = both;
  }
  if (single_byte_ && letter.size == 1 && letter.count == 1) pairs_[pair_index(source)] = letter.codes[0];
  return letter;
}

DecodedBytes Charset::convert(std::string_view bytes) {
  for (const Amendment& amendment : amendments_) {
    if (amendment.bytes == bytes) return DecodedBytes::of(amendment.code, bytes.size());
  }
  const DecodedBytes sequence = stateful_ ? converter_->convert(bytes) : converter_->convert_alone(bytes);
  // An ESC that begins no shift comes out together with the characters that showed this.
  if (sequence.count > 1 && sequence.codes[0] == byte_of(kEscapeByte))
    return DecodedBytes::of(sequence.codes[0], 1);
  if (bytes.size() != 2 || is_cut_short(sequence) || is_assigned(sequence)) return sequence;
  return addition(bytes).value_or(sequence);
}

std::optional<DecodedBytes> Charset::addition(std::string_view pair) {
  if (!additions_) return std::nullopt;
  const std::string bytes = additions_in_shift_jis_ ? respell_as_shift_jis(pair) : std::string(pair);
  if (bytes.empty() || (stateful_ && byte_of(pair[0]) >= 0x80)) return std::nullopt;
  const DecodedBytes sequence = additions_->convert_alone(bytes);
  return is_assigned(sequence) && sequence.size == 2 ? std::optional(sequence) : std::nullopt;
}

// As in browsers, an ASCII byte is not taken for part of a bad character, since it may be markup.
DecodedBytes Charset::bad_character(std::string_view source, bool at_end) {
  const std::size_t width = widths_[byte_of(source[0])];
  // The exception is GB18030, whose characters of four bytes have a digit in every second place.
  if (width == 2 && source.size() >= 4 && byte_within(source[1], '0', '9') &&
      byte_within(source[2], 0x81, 0xFE) && byte_within(source[3], '0', '9') &&
      is_cut_short(converter_->convert_alone(source.substr(0, 2)))) {
    return DecodedBytes::invalid(4);
  }
  return bad_run(source, width, least_trail_, at_end);
}

// iconv wanted more until it had `refused` bytes. A control is no part of a bad character, as it may be a
// shift.
DecodedBytes Charset::bad_shifted_character(std::string_view source, std::size_t refused, bool at_end) {
  if (base64_) {
    // The run ends here, and the byte that showed it to be cut short may be markup.
    reset();
    const bool ends_run = source[0] != '-' && converter_->convert_alone(source.substr(0, 1)).count == 1;
    return DecodedBytes::invalid(ends_run ? 0 : 1);
  }
  if (source[0] == kEscapeByte) return bad_run(source, refused, '!', at_end);
  // This byte leads a pair in ISO 2022 and in EBCDIC alike, and shifts nothing where it stands alone.
  const bool in_pairs = is_cut_short(converter_->convert("\x45"));
  const bool leads =
      starts_like_ebcdic_ ? byte_within(source[0], 0x40, 0xFE) : byte_within(source[0], '!', '~');
  if (!in_pairs || !leads) return DecodedBytes::invalid(1);
  if (refused == 1 && source.size() > 1) {
    if (const std::optional<DecodedBytes> added = addition(source.substr(0, 2))) return *added;
  }
  return bad_run(source, 2, '!', at_end);
}

}  // namespace xsift::xml
