// The parser's markup that starts with "<!" or "<?": CDATA sections, comments, instructions and the prolog.
#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "xml/lexical/namespace_rules.hpp"
#include "xml/lexical/prolog.hpp"
#include "xml/parser/parser.hpp"

namespace xsift::xml {

bool Parser::exclamation() {
  Lexer reader(state_.at + 2, state_.input.end());
  if (reader.accept("--")) {
    if (holds_body(Wait::end_of_comment, reader.at())) return false;
    begin_body(Body::comment, reader.at());
  } else if (reader.accept("[CDATA[")) {
    if (state_.depth() == 0) {
      if (!mends(Repair::text_outside)) {
        throw Fault(state_.at,
                    "a CDATA section is not allowed outside an element; " + remedy::recover() + " skips it");
      }
      state_.input.repair(Repair::text_outside, state_.at);
      state_.input.patch(state_.at, reader.at());
      state_.omit(state_.at, reader.at());
    }
    if ((state_.top->children & kTextNodes) != 0 && state_.leading_section == State::kNoSection &&
        state_.open_text == OpenText::none && state_.depth() > 0)
      state_.leading_section = state_.input.offset(state_.at);
    body_ = Body::cdata;
    state_.at = reader.at();
  } else if (reader.accept("DOCTYPE")) {
    return doctype();
  } else {
    reader.expected("'--', '[CDATA[' or 'DOCTYPE' after '<!'");
    return wait(Wait::any_byte, reader);
  }
  return true;
}

bool Parser::doctype() {
  if (state_.depth() > 0) throw Fault(state_.at, "a DOCTYPE is not allowed inside an element");
  if (stage_ == Stage::after_doctype) throw Fault(state_.at, "a document has a second DOCTYPE");
  if (stage_ == Stage::element && state_.options.strict) {
    throw Fault(state_.at, "a DOCTYPE follows the document's element; leave out " + remedy::strict() +
                               " to read documents in a row");
  }
  const std::string_view rest(state_.at, state_.input.end());
  DoctypeEnd search(mends(Repair::malformed_dtd));
  if (!search.found_in(rest.substr(0, state_.options.max_buffer))) {
    pending_.resume(search);
    return wait(Wait::end_of_doctype, bounded_reader(state_.at));
  }
  accepted_ = true;
  if (std::exchange(stage_, Stage::after_doctype) == Stage::element) state_.doctype.begin_document(false);
  state_.plain_top_level = false;
  ++state_.prologs;
  state_.doctype.read(rest.substr(0, search.size()));
  state_.skip_to(state_.at + search.size());
  return true;
}

bool Parser::question() {
  Lexer reader(state_.at + 2, state_.input.end());
  const std::string_view target = reader.name("the target of a processing instruction after '<?'");
  if (reader.starved()) return wait(Wait::end_of_name, reader);
  if (target == "xml") return xml_declaration(reader.at());
  check_target(target, state_.options.strict);
  const char* const content = reader.at();
  if (!is_space(reader.peek()) && !reader.accept("?>")) reader.expected("a space or '?>' after the target");
  if (reader.starved()) return wait(Wait::any_byte, reader);
  if (holds_body(Wait::end_of_instruction, content)) return false;
  target_ = target;
  begin_body(Body::instruction, content);
  return true;
}

bool Parser::xml_declaration(const char* after_target) {
  const bool misplaced = state_.depth() > 0 || stage_ == Stage::after_doctype;
  if (misplaced && !mends(Repair::misplaced_declaration)) {
    throw Fault(state_.at, "an XML declaration is allowed only at the start of a document");
  }
  if (state_.options.strict && !state_.input.at_start(state_.at)) {
    throw Fault(state_.at, "an XML declaration is allowed only at the very start of the input under " +
                               remedy::strict());
  }
  Lexer reader = bounded_reader(after_target);
  const XmlDeclaration declaration = read_xml_declaration(reader, state_.options.strict);
  if (reader.starved()) return wait(Wait::end_of_tag, reader);
  if (misplaced) {
    ignore(Repair::misplaced_declaration, reader.at());
    return true;
  }

  state_.input.declare_encoding(state_.at, reader.at(), declaration.encoding);
  state_.doctype.begin_document(declaration.standalone);
  stage_ = Stage::prolog;
  ++state_.prologs;
  state_.plain_top_level = false;
  state_.omit(state_.at, reader.at());
  // What precedes the declaration has now been handed over under its own version.
  state_.doctype.declare_version(declaration.version);
  state_.at = reader.at();
  return true;
}

bool Parser::cdata_body() {
  const char* const from = state_.at;
  const char* const end = state_.input.end();
  const std::string_view old(from, std::max(from, state_.input.block()));
  const std::size_t old_closer = old.find("]]>");
  const char* mark = last_ ? end : next_mark();
  if (old_closer != std::string_view::npos) mark = from + old_closer + 2;
  while (mark != end && *mark != '>') mark = state_.input.block() + *++state_.mark;

  const bool closed = mark != end;
  // Up to two brackets at the end are the closer, or may turn out to be.
  const char* to = mark;
  while ((closed || !last_) && to > from && mark - to < 2 && to[-1] == ']') --to;
  const char* const next = closed ? mark + 1 : to;
  if (state_.depth() == 0) {
    state_.input.patch(from, next);
    state_.omit(from, next);
  } else if (to != from && (state_.top->children & kAnyText) != 0) {
    state_.deliver_text({from, to}, from);
  }
  state_.at = next;
  if (closed) body_ = Body::none;
  return closed;
}

void Parser::begin_body(Body body, const char* content) {
  body_ = body;
  // The end of a text node is told only after this markup, and may bring a wish for it.
  collecting_ = (state_.top->children & (body == Body::comment ? kComments : kInstructions)) != 0 ||
                state_.open_text == OpenText::node;
  state_.in_wanted_body = collecting_;
  overflowed_ = false;
  content_.clear();
  state_.message = state_.at;
  state_.at = content;
}

// The body of a comment or an instruction.
bool Parser::delimited_body() {
  const bool comment = body_ == Body::comment;
  const std::string_view rest(state_.at, state_.input.end());
  const std::string_view closer = comment ? "-->" : "?>";
  const std::size_t found = rest.find(closer.substr(0, 2));
  if (found == std::string_view::npos || rest.size() - found < closer.size()) {
    const std::size_t certain = std::min(found, rest.size() - (rest.back() == closer.front() ? 1 : 0));
    collect(rest.data() + (last_ ? rest.size() : certain));
    return false;
  }
  collect(rest.data() + found);
  if (!rest.substr(found).starts_with(closer)) throw Fault(state_.at, "'--' is not allowed inside a comment");
  end_body(state_.at + closer.size());
  return true;
}

void Parser::collect(const char* to) {
  const char* from = std::exchange(state_.at, to);
  if (!collecting_) return;
  if (body_ == Body::instruction && content_.empty()) from = std::find_if_not(from, to, is_space);
  const std::uint64_t room = state_.options.max_buffer - content_.size();
  if (static_cast<std::uint64_t>(to - from) <= room) {
    content_.append(from, to);
    return;
  }
  collecting_ = false;
  overflowed_ = true;
  if ((state_.top->children & (body_ == Body::comment ? kComments : kInstructions)) == 0) return;
  // Stopping at the very limit keeps the recording the same for every cut.
  state_.at = from + room;
  while (is_continuation(*state_.at)) --state_.at;
  throw too_large(state_.message, "a comment or processing instruction");
}

void Parser::end_body(const char* after) {
  const bool comment = std::exchange(body_, Body::none) == Body::comment;
  state_.at = after;
  state_.in_wanted_body = false;
  state_.end_text(state_.message);
  if ((state_.top->children & (comment ? kComments : kInstructions)) == 0 || state_.stopped) return;
  if (overflowed_) throw too_large(state_.message, "a comment or processing instruction");
  if (comment) {
    state_.handler.comment(content_, state_.depth() + 1);
  } else {
    state_.handler.instruction(target_, content_, state_.depth() + 1);
  }
}

}  // namespace xsift::xml
