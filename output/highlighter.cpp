#include "output/highlighter.hpp"

#include <algorithm>
#include <utility>

#include "base/unicode.hpp"

namespace xsift::output {
namespace {

// The first two are grep's.
constexpr std::string_view kFileColor = "\x1b[35m";
constexpr std::string_view kLineColor = "\x1b[32m";
constexpr std::string_view kTagColor = "\x1b[34m";
constexpr std::string_view kNameColor = "\x1b[36m";
constexpr std::string_view kValueColor = "\x1b[33m";
constexpr std::string_view kCommentColor = "\x1b[90m";
constexpr std::string_view kNoColor = "\x1b[m";

// In UTF-8 it comes before U+0080 to U+009F, which are controls too.
constexpr char kLatinLead = '\xc2';

}  // namespace

std::string without_controls(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string shown;
  shown.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    unsigned code = byte_of(text[at]);
    const unsigned next = at + 1 < text.size() ? byte_of(text[at + 1]) : 0;
    const bool is_layout = code == '\t' || code == '\n' || (code == '\r' && next == '\n');
    if (text[at] == kLatinLead && next >= 0x80 && next < 0xa0) {
      code = next;
      ++at;
    } else if (is_layout || (code >= ' ' && code != 0x7f)) {
      shown += text[at];
      continue;
    }
    shown.append("\\u00").append({kDigits[code / 16], kDigits[code % 16]});
  }
  return shown;
}

void Highlighter::set_style(Style style) {
  flush();
  painted_ = without_controls(std::exchange(unsure_, {}));
  if (place_ == Place::bracket) painted_ += '<';
  if (place_ == Place::bang) painted_ += "<!";
  paint(!color_ ? "" : style == Style::file ? kFileColor : style == Style::line ? kLineColor : "");
  out_.put(painted_);
  style_ = color_ ? style : Style::plain;
  place_ = Place::text;
  brackets_.clear();
  key_is_next_ = false;
}

void Highlighter::write(std::string_view bytes) {
  std::string escaped;
  if (escape_) {
    escaped = std::exchange(unsure_, {}).append(bytes);
    if (escaped.ends_with(kLatinLead) || escaped.ends_with('\r')) {
      unsure_ = escaped.back();
      escaped.pop_back();
    }
    escaped = without_controls(escaped);
    bytes = escaped;
  }
  if (style_ != Style::xml && style_ != Style::json) {
    out_.put(bytes);
    return;
  }
  painted_.clear();
  for (const char byte : bytes) style_ == Style::xml ? read_xml(byte) : read_json(byte);
  out_.put(painted_);
}

// A "<" or "<!" is held until the next byte says what it begins.
void Highlighter::read_xml(char byte) {
  switch (place_) {
    case Place::bracket:
      if (byte == '!') {
        place_ = Place::bang;
        return;
      }
      place_ = Place::name;
      byte == '?' ? open_section(kCommentColor, '?', 1) : paint(kTagColor);
      painted_ += '<';
      break;
    case Place::bang:
      byte == '[' ? open_section("", ']', 2) : open_section(kCommentColor, '-', 2);
      run_ = -1;  // the second dash of "<!--" closes nothing
      painted_ += "<!";
      break;
    case Place::name:
    case Place::tag:
      if (byte == '"' || byte == '\'') {
        place_ = Place::quoted;
        closer_ = byte;
        paint(kValueColor);
      } else if (byte == '>' || byte == '/') {
        place_ = byte == '>' ? Place::text : Place::tag;
        paint(kTagColor);
      } else if (is_space(byte)) {
        place_ = Place::tag;
        paint(kNameColor);
      }
      break;
    case Place::quoted:
      if (byte == closer_) place_ = Place::tag;
      break;
    case Place::section:
      if (byte == '>' && run_ >= needed_) place_ = Place::text;
      run_ = byte == closer_ ? std::min(run_ + 1, needed_) : 0;
      break;
    default:
      if (byte == '<') {
        place_ = Place::bracket;
        return;
      }
      paint("");
  }
  painted_ += byte;
}

void Highlighter::read_json(char byte) {
  if (place_ == Place::backslash) {
    place_ = Place::quoted;
  } else if (place_ == Place::quoted) {
    if (byte == '\\') place_ = Place::backslash;
    if (byte == '"') place_ = Place::text;
  } else if (byte == '"') {
    place_ = Place::quoted;
    paint(std::exchange(key_is_next_, false) ? kTagColor : kValueColor);
  } else {
    if (byte == '{' || byte == '[') brackets_ += byte;
    if ((byte == '}' || byte == ']') && !brackets_.empty()) brackets_.pop_back();
    if (byte == '{' || byte == ',') key_is_next_ = brackets_.ends_with('{');
    paint("");
  }
  painted_ += byte;
}

void Highlighter::open_section(std::string_view color, char closer, int needed) {
  place_ = Place::section;
  closer_ = closer;
  needed_ = needed;
  run_ = 0;
  paint(color);
}

void Highlighter::paint(std::string_view color) {
  if (std::exchange(current_color_, color) != color) painted_ += color.empty() ? kNoColor : color;
}

}  // namespace xsift::output
