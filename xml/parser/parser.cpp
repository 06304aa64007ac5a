#include "xml/parser/parser.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"

namespace xsift::xml {

void Parser::read_block() {
  state_.mark = state_.input.index().marks.get();
  state_.quote = state_.input.index().quotes.get();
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
      progress = at_seam_ ? seam() : content();
    } else {
      progress = body_ == Body::cdata ? cdata_body() : delimited_body();
    }
  }
}

void Parser::check_end() {
  if (mends(Repair::early_end)) close_input();
  if (state_.stopped) return;
  const char* const end = state_.input.end();
  const auto inside = [end](const Diagnostic& what) { return Fault(end, "unexpected end of input " + what); };
  if (body_ == Body::cdata) throw inside("in a CDATA section");
  if (body_ == Body::comment) throw inside("in a comment");
  if (body_ == Body::instruction) throw inside("in a processing instruction");
  if (pending_.waiting()) throw inside("in '" + excerpt({state_.at, end}) + "'");
  if (state_.depth() > 0) throw inside("before </" + excerpt(state_.top->entry->name.qualified) + ">");
  if (state_.options.strict && stage_ != Stage::element)
    throw inside("before any element; " + remedy::strict() + " needs one");
}

// The first mark at or after state.at, or the end of the window.
const char* Parser::next_mark() {
  const char* const block = state_.input.block();
  while (block + *state_.mark < state_.at) ++state_.mark;
  return block + *state_.mark;
}

// A token that was held may turn out shorter than what was held for it. The rest is older than the block, and
// has no index. Returns the block's start if there is no mark before that.
const char* Parser::next_old_mark() const {
  const char* at = state_.at;
  for (; at < state_.input.block(); ++at) {
    if (*at == '<' || *at == '&' || (*at == '>' && at[-1] == ']' && at[-2] == ']')) break;
  }
  return at;
}

// Reads ordinary tags, then the text up to the next mark, then the token there.
bool Parser::content() {
  const bool is_old = state_.at < state_.input.block();
  if (!is_old) {
    next_mark();
    state_.kernels.walk(state_);
    if (state_.stopped) return false;
  }
  const char* const mark = is_old ? next_old_mark() : next_mark();
  if (state_.at != mark) {
    if (state_.depth() == 0) {
      text_outside(mark);
    } else if ((state_.top->children & kAnyText) != 0) {
      state_.deliver_source_text(state_.at, mark);
    }
    state_.at = mark;
  }
  if (is_old && mark == state_.input.block()) return true;
  return mark != state_.input.end() && !state_.stopped && token();
}

void Parser::text_outside(const char* to) {
  const char* const text = state_.input.skip_blank(state_.at, to);
  if (state_.in_stray_text || (text != to && mends(Repair::text_outside)))
    state_.input.patch(state_.in_stray_text ? state_.at : text, to);
  state_.omit(state_.at, text);
  state_.at = text;
  if (text == to) return;
  if (!mends(Repair::text_outside)) {
    throw Fault(text, "text outside any element: expected '<' but found " +
                          describe_character(decode_utf8(text)) + "; " + remedy::recover() + " skips it");
  }
  if (!std::exchange(state_.in_stray_text, true)) {
    state_.input.repair(Repair::text_outside, text);
    stray_text_is_tag_ = false;
  }
  state_.skip_to(to);
}

bool Parser::token() {
  Lexer reader(state_.at, state_.input.end());
  const char first = reader.take();
  if (first != '<' && state_.depth() == 0) {
    text_outside(reader.at());
    return true;
  }
  if (first == '&') return reference();
  if (first == '>') {
    stray_section_end(state_.at);
    state_.input.patch(state_.at, reader.at(), "&gt;");
    state_.skip_to(reader.at());
    return true;
  }
  state_.in_stray_text = false;
  return mends(Repair::bare_less_than) ? markup_or_text() : markup();
}

bool Parser::markup() {
  Lexer reader(state_.at + 1, state_.input.end());
  switch (reader.peek()) {
    case '\0': return wait(Wait::any_byte, reader);
    case '/': return end_tag();
    case '!': return exclamation();
    case '?': return question();
    default: return start_tag();
  }
}

bool Parser::wait(Wait what, const Lexer& reader) {
  const auto size = static_cast<std::size_t>(state_.input.end() - state_.at);
  pending_.starved(what, size, reader.open_quote());
  if (pending_.held_whole() && size > state_.options.max_buffer) {
    throw too_large(state_.at, what == Wait::end_of_tag ? "a tag" : "the DOCTYPE");
  }
  return false;
}

// A reader that starves where the token at state.at would pass the limit on its size.
Lexer Parser::bounded_reader(const char* from) const {
  const auto size = static_cast<std::uint64_t>(state_.input.end() - state_.at);
  return {from, state_.at + std::min(size, state_.options.max_buffer)};
}

Fault Parser::too_large(const char* at, std::string_view what) const {
  return Fault::too_large(at, what, state_.options.max_buffer);
}

}  // namespace xsift::xml
