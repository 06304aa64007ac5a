// The parser's references in content, and the text and markup that they stand for.
//
// While an entity is read, state.at stays at its reference, so all its messages and faults have that place.
// The entity's content is recorded piece by piece, instead of the reference.
#include <utility>

#include "base/wording.hpp"
#include "xml/events/escape.hpp"
#include "xml/lexical/namespace_rules.hpp"
#include "xml/parser/parser.hpp"

namespace xsift::xml {

bool Parser::reference() {
  Lexer reader(state_.at, state_.input.end());
  const Reference reference = reader.reference();
  if (reader.starved()) return wait(Wait::end_of_name, reader);
  state_.doctype.reach(reader.at());
  const std::uint64_t faults = state_.doctype.faults();
  const Doctype::Meaning meaning = state_.doctype.resolve(reference, Doctype::Context::content, state_.at);
  if (reference.kind == Reference::Kind::character ||
      (reference.kind == Reference::Kind::control && state_.doctype.allows_controls())) {
    if ((state_.top->children & kAnyText) != 0) state_.deliver_text(meaning.text, state_.at);
    state_.at = reader.at();
    return true;
  }
  state_.hand_over(state_.at);
  state_.inserted.clear();
  if (meaning.entity != nullptr) {
    expand(*meaning.entity, reference.source);
  } else {
    substitute_text(meaning.text);
  }
  seam_is_patched_ = state_.doctype.needs_patch(faults);
  if (seam_is_patched_) state_.input.patch(state_.at, reader.at(), state_.inserted);
  state_.skip_to(reader.at());
  at_seam_ = meaning.text.empty() || meaning.text.back() == ']';
  return true;
}

// Brackets that were apart in the source may meet in the recording, where "]]&e;>" must not become "]]>".
bool Parser::seam() {
  const char* const at = state_.at;
  at_seam_ = *at == ']';
  if (!at_seam_ && (*at != '>' || (at[-1] == ']' && at[-2] == ']'))) return true;
  substitute_text({at, 1});
  if (seam_is_patched_ && !at_seam_) state_.input.patch(at, at + 1, "&gt;");
  state_.skip_to(at + 1);
  return true;
}

// Deals with the '>' of "]]>" in text.
void Parser::stray_section_end(const char* at) {
  if (!mends(Repair::cdata_end)) {
    throw Fault(at,
                "']]>' is not allowed in text; write ]]&gt;, or keep it as text with " + remedy::recover());
  }
  state_.input.repair(Repair::cdata_end, state_.at);
  substitute_text(">");
}

// Character data that stands for the source at state.at.
void Parser::substitute_text(std::string_view text) {
  if (text.empty()) return;
  if ((state_.top->children & kAnyText) != 0) state_.deliver_text(text, state_.at);
  if (!state_.recording) return;
  scratch_.clear();
  append_escaped_text(scratch_, text);
  state_.insert_markup(scratch_);
}

void Parser::expand(Entity& outermost, std::string_view reference) {
  entities_.push_back({&outermost, Lexer::of_whole(outermost.text.view()), state_.depth()});
  state_.in_entity = true;
  state_.entity_had_markup = false;
  try {
    while (!entities_.empty() && !state_.stopped) next_in_entity();
  } catch (const Fault& fault) {
    if (fault.kind == Fault::Kind::limit || !mends(Repair::malformed_entity)) throw fault.inside(reference);
    abandon_entities();
  }
  state_.in_entity = false;
}

void Parser::next_in_entity() {
  Lexer& reader = entities_.back().reader;
  const std::string_view text = reader.text();
  substitute_text(text);
  if (reader.exhausted()) {
    if (state_.depth() != entities_.back().depth) {
      reader.expected("</" + excerpt(state_.top->entry->name.qualified) + ">");
    }
    entities_.back().entity->open = false;
    entities_.pop_back();
  } else if (reader.peek() == '&') {
    const auto meaning = state_.doctype.resolve(reader.reference(), Doctype::Context::content, state_.at);
    substitute_text(meaning.text);
    if (meaning.entity == nullptr) return;
    entities_.push_back({meaning.entity, Lexer::of_whole(meaning.entity->text.view()), state_.depth()});
  } else if (reader.accept('>')) {
    stray_section_end(state_.at);
  } else {
    markup_in_entity(reader);
  }
}

void Parser::markup_in_entity(Lexer& reader) {
  const char* const start = reader.at();
  state_.entity_had_markup = state_.entity_had_markup || start[1] != '!' || start[2] != '[';
  if (reader.accept("</")) {
    if (state_.depth() == entities_.back().depth)
      throw Fault(start, "an end tag has no start tag in the entity");
    read_end_tag(start, reader, true);
    state_.end_text(state_.at);
    state_.insert_markup({start, reader.at()});
    state_.end_element(state_.at, state_.at);
  } else if (reader.accept("<![CDATA[")) {
    const char* const content = reader.at();
    if (!reader.skip_to("]]>")) reader.expected("']]>' to end the CDATA section");
    substitute_text({content, reader.at()});
    reader.accept("]]>");
  } else if (reader.accept("<!--")) {
    body_ = Body::comment;
    body_in_entity("<!--", reader.rest_of_comment(), "-->");
  } else if (reader.accept("<?")) {
    target_ = reader.name("the target of a processing instruction after '<?'");
    check_target(target_, state_.options.strict);
    body_ = Body::instruction;
    const std::string_view content = reader.rest_of_instruction();
    body_in_entity("<?" + target_ + (content.empty() ? "" : " "), content, "?>");
  } else {
    reader.take();
    read_start_tag(reader);
    open_element({start, reader.at()});
  }
}

// A comment or an instruction. These cannot escape a carriage return, so it is read as it would be read back.
// Nor can they escape the control characters that XML 1.1 lets into an entity.
void Parser::body_in_entity(const std::string& opener, std::string_view content, std::string_view closer) {
  content_.clear();
  for (const char c : content) {
    if (!is_restricted_control(byte_of(c))) {
      content_ += c == '\r' ? '\n' : c;
    } else if (mends(Repair::control_character)) {
      state_.input.repair(Repair::control_character, state_.at);
      append_utf8(content_, 0xFFFD);
    } else {
      throw Fault(state_.at, "a comment or processing instruction cannot hold the control character " +
                                 describe_character(byte_of(c)) + "; " + remedy::recover() +
                                 " replaces it with U+FFFD");
    }
  }
  overflowed_ = false;
  state_.message = state_.at;
  end_body(state_.at);
  if (state_.recording) state_.insert_markup(opener + content_ + std::string(closer));
}

}  // namespace xsift::xml
