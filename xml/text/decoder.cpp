#include "xml/text/decoder.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "base/unicode.hpp"
#include "base/wording.hpp"

namespace xsift::xml {
namespace {

constexpr char32_t kReplacementCharacter = 0xFFFD;

DecodedBytes read_utf8_sequence(std::string_view source) {
  if (const auto [code, size] = first_character(source); size != 0) return DecodedBytes::of(code, size);
  const bool cut_off =
      source.size() < sequence_size(source[0]) && std::ranges::all_of(source.substr(1), is_continuation);
  return cut_off ? DecodedBytes::incomplete() : DecodedBytes::invalid(1);
}

// One call of Decoder::decode(). The form is a template parameter, so the loops do not branch on it.
template <Form kForm>
class Decoding {
 public:
  Decoding(Decoder& decoder, const Decoder::Request& request, std::vector<Seam>& seams)
      : decoder_(decoder),
        request_(request),
        charset_(decoder.encoding.charset.get()),
        seams_(seams),
        earlier_seams_(seams.size()),
        rest_(request.source),
        out_(request.out) {}

  Decoder::Result run(const Kernels& kernels) {
    const bool copying = request_.trusting && decoder_.extends_ascii();
    while (!rest_.empty()) {
      if (!decoder_.after_carriage_return) {
        if (copying) copy_lines(kernels);
        convert_ordinary();
        if (rest_.empty()) break;
      }
      if ((read() > 0 && before_boundary()) || !step()) break;
      if (written() > 3 * read()) break;  // ligatures have used the spare room
    }
    return {read(), written(), std::move(fault_)};
  }

 private:
  static constexpr bool kUtf16 = kForm == Form::utf16le || kForm == Form::utf16be;
  static constexpr bool kUtf32 = kForm == Form::utf32le || kForm == Form::utf32be;
  static constexpr std::size_t kUnit = 1 + (kUtf16 ? 1 : 0) + (kUtf32 ? 3 : 0);

  [[nodiscard]] std::size_t read() const { return request_.source.size() - rest_.size(); }
  [[nodiscard]] std::size_t written() const { return static_cast<std::size_t>(out_ - request_.out); }

  static char32_t unit_at(const char* at) {
    constexpr bool kBigEndian = kForm == Form::utf16be || kForm == Form::utf32be;
    char32_t code = 0;
    for (std::size_t i = 0; i < kUnit; ++i) code = (code << 8U) | byte_of(at[kBigEndian ? i : kUnit - 1 - i]);
    return code;
  }

  // Copies text that needs no change but LF for CRLF, without going through step().
  void copy_lines(const Kernels& kernels) {
    CopiedLines copied;  // the kernel fills it
    do {
      kernels.copy_lines(rest_, out_, kForm == Form::utf8, copied);
      const std::uint64_t place = request_.place + written();
      // Filled in place: copying a Seam that has just been written field by field stalls the processor.
      seams_.resize(seams_.size() + copied.joined);
      const std::uint32_t* end = copied.ends.data();
      for (Seam& seam : std::span(seams_).last(copied.joined)) {
        seam.place = place + *end++;
        seam.extra = 1;
      }
      rest_.remove_prefix(copied.read);
      out_ += copied.read - copied.joined;
    } while (copied.joined > 0);
    std::size_t size = 0;
    for (; size < rest_.size() && rest_[size] != '\r' && (kForm == Form::utf8 || byte_of(rest_[size]) < 0x80);
         ++size) {
      out_[size] = rest_[size];
    }
    rest_.remove_prefix(size);
    out_ += size;
  }

  // Converts a run of ASCII characters in one of Unicode's forms.
  void convert_ordinary() {
    if constexpr (kForm != Form::charset) {
      const char* const in = rest_.data();
      char* const out = out_;
      const std::size_t units = rest_.size() / kUnit;
      std::size_t count = 0;
      for (; count < units; ++count) {
        const char32_t code = unit_at(in + count * kUnit);
        if (code - 0x20 >= 0x60 && code != '\n' && code != '\t') break;
        out[count] = static_cast<char>(code);
      }
      rest_.remove_prefix(count * kUnit);
      out_ += count;
    }
  }

  [[nodiscard]] bool before_boundary() const {
    if (byte_of(rest_[0]) < 0xEF && rest_[0] != kPaddingBytes[0] && rest_[0] != kPaddingBytes[1])
      return false;
    if (!may_end_document(out_[-1])) return false;
    const Signature mark = byte_order_mark(rest_, request_.at_end);
    return mark.undecided || mark.form ||
           rest_.substr(0, kUnit).find_first_not_of(kPaddingBytes) == std::string_view::npos;
  }

  DecodedBytes next() {
    if constexpr (kForm == Form::charset) {
      return charset_->read(rest_, request_.at_end);
    } else if constexpr (kForm == Form::utf8) {
      return read_utf8_sequence(rest_);
    } else {
      if (rest_.size() < kUnit) return DecodedBytes::incomplete();
      const char32_t code = unit_at(rest_.data());
      if (is_scalar_value(code)) return DecodedBytes::of(code, kUnit);
      if (kUtf32 || code >= 0xDC00) return DecodedBytes::invalid(kUnit);
      if (rest_.size() < 2 * kUnit) return DecodedBytes::incomplete();
      const char32_t low = unit_at(rest_.data() + kUnit) - 0xDC00;
      return low < 0x400 ? DecodedBytes::of(0x10000 + (code - 0xD800) * 0x400 + low, 2 * kUnit)
                         : DecodedBytes::invalid(kUnit);
    }
  }

  // Decodes one sequence. False if it cannot.
  bool step() {
    DecodedBytes sequence = next();
    if (sequence.status == DecodedBytes::Status::invalid && sequence.size == 0) {
      if (!invalid(0)) return false;
      sequence = next();
    }
    if (sequence.status == DecodedBytes::Status::incomplete && !request_.at_end) return false;
    if (sequence.status == DecodedBytes::Status::incomplete) return invalid(std::min(kUnit, rest_.size()));
    if (sequence.status == DecodedBytes::Status::invalid) return invalid(sequence.size);

    int extra = sequence.size;
    for (std::size_t i = 0; i < sequence.count; ++i) {
      const char32_t code = sequence.codes[i];
      // A CR becomes a line end at once, so that nothing waits for the character after it.
      if (std::exchange(decoder_.after_carriage_return, code == '\r') && code == '\n') continue;
      if (!is_xml_character(code)) return forbidden(code, sequence.size);
      extra -= put(code == '\r' ? '\n' : code);
    }
    rest_.remove_prefix(sequence.size);
    if (extra != 0) add_seam(extra, std::nullopt);
    return true;
  }

  // Returns the size of the character's source by the rule, which Decoder::source_size() must agree with.
  int put(char32_t code) {
    const std::size_t size = utf8_size(code);
    char* const out = out_;
    out_ += size;
    if (size == 1) {
      *out = static_cast<char>(code);
      return kUnit;
    }
    for (std::size_t i = size - 1; i > 0; --i, code >>= 6U)
      out[i] = static_cast<char>(0x80U | (code & 0x3FU));
    *out = static_cast<char>((0xF00U >> size) | code);
    if constexpr (kForm == Form::utf8) return static_cast<int>(size);
    if constexpr (kForm == Form::charset) return charset_->single_byte() ? 1 : 2;
    return size == 4 ? 4 : static_cast<int>(kUnit);
  }

  void add_seam(int extra, std::optional<Repair> repair) {
    const std::uint64_t place = request_.place + written();
    if (seams_.size() > earlier_seams_ && seams_.back().place == place) {
      seams_.back().extra += extra;
    } else {
      seams_.push_back({place, extra, repair});
    }
  }

  bool replace(std::size_t size, Repair repair) {
    decoder_.after_carriage_return = false;
    rest_.remove_prefix(size);
    const int by_rule = put(kReplacementCharacter);
    add_seam(static_cast<int>(size) - by_rule, repair);
    return true;
  }

  bool forbidden(char32_t code, std::size_t size) {
    if (decoder_.recover) return replace(size, Repair::control_character);
    fault_ = (code < 0x20 ? "the control character " : "the character ") + describe_character(code) +
             " is not allowed in XML; " + remedy::recover() + " replaces it with U+FFFD";
    return false;
  }

  bool invalid(std::size_t size) {
    if (decoder_.recover) return replace(size, Repair::invalid_byte);
    size = std::min(kUnit, rest_.size());
    std::string bytes = size == 1 ? "byte" : "bytes";
    for (const char byte : rest_.substr(0, size)) bytes.append(" 0x").append(hexadecimal(byte_of(byte), 2));
    fault_ = bytes + (size == 1 ? " does" : " do") + " not begin a character in " + decoder_.encoding.name() +
             "; ";
    if (kUnit == 1)
      fault_ = fault_ + "if the input has another encoding, name it with " + remedy::latin() + ", or ";
    fault_ = fault_ + "use " + remedy::recover() + " to replace bad bytes with U+FFFD";
    return false;
  }

  Decoder& decoder_;
  const Decoder::Request request_;
  Charset* const charset_;
  std::vector<Seam>& seams_;
  const std::size_t earlier_seams_;  // these may have been measured, and must not change
  std::string_view rest_;
  char* out_;
  Diagnostic fault_;
};

// Counts in stretches of a fixed length, which compilers turn into vector code.
std::size_t count_bytes_from(std::string_view text, std::uint8_t least) {
  constexpr std::size_t kStretch = 64;
  std::size_t count = 0;
  for (; text.size() >= kStretch; text.remove_prefix(kStretch)) {
    std::uint8_t some = 0;
    for (std::size_t i = 0; i < kStretch; ++i) some += byte_of(text[i]) >= least ? 1 : 0;
    count += some;
  }
  for (const char c : text) count += byte_of(c) >= least ? 1 : 0;
  return count;
}

}  // namespace

Decoder::Result Decoder::decode(const Kernels& kernels, const Request& request, std::vector<Seam>& seams) {
  switch (encoding.form) {
    case Form::utf8: return Decoding<Form::utf8>(*this, request, seams).run(kernels);
    case Form::utf16le: return Decoding<Form::utf16le>(*this, request, seams).run(kernels);
    case Form::utf16be: return Decoding<Form::utf16be>(*this, request, seams).run(kernels);
    case Form::utf32le: return Decoding<Form::utf32le>(*this, request, seams).run(kernels);
    case Form::utf32be: return Decoding<Form::utf32be>(*this, request, seams).run(kernels);
    case Form::charset: break;
  }
  return Decoding<Form::charset>(*this, request, seams).run(kernels);
}

std::size_t Decoder::source_size(const Kernels& kernels, std::string_view text) const {
  if (encoding.form == Form::utf8) return text.size();
  const std::size_t characters = kernels.count_characters(text);
  if (encoding.unit() == 4) return 4 * characters;
  if (encoding.unit() == 2) return 2 * (characters + count_bytes_from(text, 0xF0));
  return encoding.charset->single_byte() ? characters : characters + count_bytes_from(text, 0xC0);
}

}  // namespace xsift::xml
