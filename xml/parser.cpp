#include "xml/parser.hpp"

#include <algorithm>

namespace xsift::xml {

void Parser::read_block() {
  state_.mark = state_.input.index().marks.get();
  if (pending_.waiting()) {
    const std::string_view token(state_.at, state_.input.end());
    const bool over_limit = pending_.held_whole() && token.size() > state_.options.max_buffer;
    if (!over_limit && !pending_.worth_reading(token)) return;
  }
  read();
}

void Parser::read_last() {
  last_ = true;
  read();
}

void Parser::read() {
  bool progress = true;
  while (progress && state_.at < state_.input.end() && !state_.stopped) {
    if (pending_.waiting()) {
      pending_ = {};
      progress = token();
    } else if (body_ == Body::none) {
      progress = content();
    } else {
      progress = body_ == Body::cdata ? cdata_body() : delimited_body();
    }
  }
}

void Parser::check_end() const {
  const char* const end = state_.input.end();
  const auto inside = [end](const std::string& what) {
    return Fault(end, "unexpected end of input " + what);
  };
  if (body_ == Body::cdata) throw inside("in a CDATA section");
  if (body_ == Body::comment) throw inside("in a comment");
  if (body_ == Body::instruction) throw inside("in a processing instruction");
  if (pending_.waiting()) throw inside("in '" + excerpt({state_.at, end}) + "'");
  if (state_.depth() > 0) throw inside("before </" + excerpt(state_.top->entry->name.qualified) + ">");
}

// The first mark at or after state.at, or the end of the window.
const char* Parser::next_mark() {
  const char* const block = state_.input.block();
  while (block + *state_.mark < state_.at) ++state_.mark;
  return block + *state_.mark;
}

// Ordinary tags, then the text up to the next mark, then the token there.
bool Parser::content() {
  next_mark();
  state_.kernels.walk(state_);
  if (state_.stopped) return false;
  const char* const mark = next_mark();
  if (state_.at != mark) {
    if (state_.depth() == 0) {
      text_outside(mark);
    } else if ((state_.top->children & kAnyText) != 0) {
      state_.deliver_source_text(state_.at, mark);
    }
    state_.at = mark;
  }
  return mark != state_.input.end() && !state_.stopped && token();
}

void Parser::text_outside(const char* to) {
  const char* const text = state_.input.skip_blank(state_.at, to);
  state_.omit(state_.at, text);
  state_.at = text;
  if (text != to) {
    throw Fault(text,
                "text outside any element: expected '<' but found " + describe_character(decode_utf8(text)));
  }
}

bool Parser::token() {
  Reader reader(state_.at, state_.input.end());
  const char first = reader.take();
  if (first != '<' && state_.depth() == 0) text_outside(reader.at());
  if (first == '&') return reference();
  if (first == '>') throw Fault(state_.at, "']]>' is not allowed in text; write ]]&gt;");
  switch (reader.peek()) {
    case '\0': return wait(Wait::any_byte, reader);
    case '/': return end_tag();
    case '!': return exclamation();
    case '?': return question();
    default: return start_tag();
  }
}

bool Parser::wait(Wait what, const Reader& reader) {
  const auto size = static_cast<std::size_t>(state_.input.end() - state_.at);
  pending_.starved(what, size, reader.open_quote());
  if (pending_.held_whole() && size > state_.options.max_buffer) {
    throw too_large(state_.at, what == Wait::end_of_tag ? "a tag" : "the DOCTYPE");
  }
  return false;
}

// A reader that starves where the token at state.at would pass the limit on its size.
Reader Parser::bounded_reader(const char* from) const {
  const auto size = static_cast<std::uint64_t>(state_.input.end() - state_.at);
  return {from, state_.at + std::min(size, state_.options.max_buffer)};
}

Fault Parser::too_large(const char* at, std::string_view what) const {
  return {at,
          std::string(what) + " is larger than the buffer limit of " +
              std::to_string(state_.options.max_buffer) + " bytes; raise it with --max-buffer",
          Fault::Kind::limit};
}

bool Parser::reference() {
  Reader reader(state_.at, state_.input.end());
  const char32_t code = reader.reference();
  if (reader.starved()) return wait(Wait::end_of_name, reader);
  if ((state_.top->children & kAnyText) != 0) {
    scratch_.clear();
    append_utf8(scratch_, code);
    state_.deliver_text(scratch_, state_.at);
  }
  state_.at = reader.at();
  return true;
}

}  // namespace xsift::xml
