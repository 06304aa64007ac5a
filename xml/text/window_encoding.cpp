// The part of Window that deals with the edges of documents: first bytes, byte-order marks, declared
// encodings and padding.
#include <algorithm>
#include <array>
#include <utility>

#include "base/wording.hpp"
#include "xml/lexical/lexer.hpp"
#include "xml/text/not_xml.hpp"
#include "xml/text/window.hpp"

namespace xsift::xml {
namespace {

Diagnostic unknown_encoding(std::string_view name) {
  return "the encoding '" + excerpt(name) + "' is unknown; name the right one with " + remedy::encoding() +
         " (iconv -l lists them)";
}

}  // namespace

// Chooses the first encoding. Returns false if it needs more bytes to do so.
bool Window::start() {
  const Signature signature = first_bytes(head_, closed_);
  if (signature.undecided || !(closed_ || head_suffices(head_))) return false;
  started_ = true;
  const Form seen = signature.form.value_or(Form::utf8);
  std::optional<Encoding> encoding = Encoding{seen};
  if (!options_.encoding.empty()) {
    forced_ = encodings_.find(options_.encoding, seen);
    if (!forced_ || !signature.form || seen == Form::charset) encoding = forced_;
    if (!encoding) fault_ = unknown_encoding(options_.encoding);
  } else if (seen == Form::charset) {
    // EBCDIC's code pages agree well enough to read the declaration.
    encoding = encodings_.find("IBM037", seen);
    if (!encoding)
      fault_ = "the input is in EBCDIC, which this system's iconv does not know; convert it to UTF-8";
  }
  if (encoding) decoder_.encoding = *encoding;
  return true;
}

const char* Window::skip_blank(const char* from, const char* to) {
  constexpr std::string_view kMark = "\xEF\xBB\xBF";
  // Stray text is the same whether it comes whole or in pieces, so no mark is looked for in a later piece.
  const bool in_stray_text = stray_place_ == place_of(from);
  while (true) {
    const char* const text = std::find_if_not(from, to, is_space);
    if (marked_place_ == place_of(from)) marked_place_ = place_of(text);
    const bool first = place_of(text) == 0;
    if (in_stray_text || !std::string_view(text, to).starts_with(kMark) || (options_.strict && !first)) {
      if (in_stray_text || text != to) stray_place_ = place_of(to);
      return text;
    }
    from = text + kMark.size();
    if (first) start_place_ = kMark.size();
    marked_place_ = place_of(from);
    if (marks_.empty() || marks_.back() < place_of(from)) marks_.push_back(place_of(from));
  }
}

void Window::declare_encoding(const char* from, const char* to, std::string_view name) {
  const Encoding current = decoder_.encoding;
  const bool certain = current.unit() > 1 || (current.form == Form::utf8 && marked_place_ == place_of(from));
  if (forced_) {
    if (!certain && forced_->unit() == 1) switch_encoding(to, *forced_);
    return;
  }
  // What the declaration's own bytes say.
  const Encoding evident = certain || current.ebcdic() ? current : Encoding{};
  if (name.empty()) {
    switch_encoding(to, evident);
    return;
  }
  const std::optional<Encoding> named = encodings_.find(name, current.form);
  if (!named && !certain) throw Fault(name.data(), unknown_encoding(name));
  bool agrees = named == evident;
  if (named && named->charset && !certain) {
    agrees = current.ebcdic() ? named->ebcdic() : named->charset->starts_like_ascii();
  }
  if (!agrees && options_.strict) {
    throw Fault(name.data(), "the declaration names the encoding '" + excerpt(name) +
                                 "', but the first bytes are " +
                                 (current.ebcdic() ? "EBCDIC" : evident.name()) +
                                 "; correct it, or leave out " + remedy::strict());
  }
  switch_encoding(to, named && agrees ? *named : evident);
}

// Ends the window at `at`. The decoder stays until the next advance(), since offsets depend on it.
void Window::switch_encoding(const char* at, const Encoding& encoding) {
  if (encoding == decoder_.encoding) return;
  unread_ = received_ - offset(at);
  end_ = begin_ + (at - begin_);
  seams_.resize(measured_seams_);
  // A block that was scanned in place is its own source.
  if (unread_ > source_.size()) source_.insert(0, at, unread_ - source_.size());
  next_encoding_ = encoding;
  fault_ = {};
}

void Window::use_encoding(const Encoding& encoding) {
  offset(end_);
  if (encoding.charset) encoding.charset->reset();
  if (encoding != decoder_.encoding) slice_ = kFirstSlice;
  decoder_ = {encoding, decoder_.recover};
}

// Looks at the source that follows a document. False if it takes more bytes to tell what that is.
bool Window::cross_boundary() {
  if (padding_ == 0) {
    const Signature mark = byte_order_mark(unread(), closed_);
    if (mark.undecided) return false;
    if (mark.form) {
      use_encoding({*mark.form});
      return true;
    }
  }
  const std::size_t unit = decoder_.encoding.unit();
  const std::size_t run = std::min(unread().find_first_not_of(kPaddingBytes), unread_);
  const bool all = run == unread_;
  const std::size_t taken = all && closed_ ? run : run - run % unit;
  padding_ += taken;
  unread_ -= taken;
  if (padding_ > 0 && options_.strict) {
    fault_ = "NUL or Ctrl-Z padding is not allowed in XML; remove it, or leave out " + remedy::strict();
  } else if (all) {
    return false;
  } else if (decoder_.recover) {
    false_padding_ = std::exchange(padding_, 0);
  } else if (padding_ > 0) {
    fault_ = "NUL or Ctrl-Z padding is allowed only at the end of the input, but more follows; " +
             remedy::recover() + " skips it";
  }
  return true;
}

// What seemed to be padding was only counted, so NULs stand in for it.
void Window::decode_false_padding() {
  static constexpr std::array<char, 4096> kNuls{};
  const auto size = static_cast<std::size_t>(std::min<std::uint64_t>(false_padding_, kNuls.size()));
  false_padding_ -= decode({kNuls.data(), size}, true);
}

}  // namespace xsift::xml
