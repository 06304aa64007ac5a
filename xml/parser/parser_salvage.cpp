// The parser's repairs of the structure. Each keeps the messages balanced and the recording well-formed.
#include <span>
#include <string>

#include "xml/parser/parser.hpp"

namespace xsift::xml {

// Markup has no effect until it is whole, so its '<' can still become text. The time stays linear, since a
// tag cannot be read past the next '<', nor a comment past the next "<!--".
bool Parser::markup_or_text() {
  accepted_ = false;
  try {
    return markup();
  } catch (const Fault& fault) {
    if (accepted_ || fault.kind == Fault::Kind::limit) throw;
  }
  const char* const after = state_.at + 1;
  if (state_.depth() == 0) {
    text_outside(after);
    stray_text_is_tag_ = true;
  } else {
    state_.input.repair(Repair::bare_less_than, state_.at);
    state_.input.patch(state_.at, after, "&lt;");
    substitute_text("<");
    state_.skip_to(after);
  }
  if (state_.names.crowded()) forget_names();
  return true;
}

// Whether a comment or an instruction must wait until it is known to be well-formed. One that is too large to
// hold streams through, as it does without salvage.
bool Parser::holds_body(Wait what, const char* content) {
  if (!mends(Repair::bare_less_than)) return false;
  const std::string_view token(state_.at, state_.input.end());
  const std::string_view held = token.substr(0, state_.options.max_buffer);
  const bool comment = what == Wait::end_of_comment;
  const std::size_t found = held.find(comment ? "--" : "?>", static_cast<std::size_t>(content - state_.at));
  if (found == std::string_view::npos || (comment && found + 2 == held.size())) {
    if (held.size() < token.size()) return false;
    pending_.starved(what, token.size(), '\0');
    return true;
  }
  if (comment && held[found + 2] != '>')
    throw Fault(state_.at + found, "'--' is not allowed inside a comment");
  return false;
}

// Closes the elements inside the one that the tag at state.at names. False if none has that name.
bool Parser::unmatched_end_tag(std::string_view name, const char* end) {
  if (!open_names_.contains(std::span(state_.frames).subspan(1, state_.depth()), name)) {
    ignore(Repair::stray_end_tag, end);
    return false;
  }
  state_.inserted.clear();
  while (state_.top->entry->name.qualified != name) {
    if (!state_.stopped) state_.input.repair(Repair::missing_end_tag, state_.at);
    close_element();
  }
  state_.input.patch(state_.at, state_.at, state_.inserted);
  return true;
}

// Passes over the markup at state.at. The text before it goes on after it.
void Parser::ignore(Repair kind, const char* end) {
  state_.input.repair(kind, state_.at);
  state_.input.patch(state_.at, end);
  state_.skip_to(end);
  at_seam_ = seam_is_patched_ = state_.depth() > 0;
}

// Acts as if the end tag of the innermost element stood at state.at.
void Parser::close_element() {
  state_.end_text(state_.at);
  state_.insert_markup("</" + std::string(state_.top->entry->name.qualified) + ">");
  state_.end_element(state_.at, state_.at);
}

// The reference at state.at stands for as much as has been read of its entity.
void Parser::abandon_entities() {
  state_.input.repair(Repair::malformed_entity, state_.at);
  body_ = Body::none;
  while (state_.depth() > entities_.front().depth) close_element();
  for (const OpenEntity& open : entities_) open.entity->open = false;
  entities_.clear();
}

void Parser::close_input() {
  const char* const end = state_.input.end();
  const bool is_early = pending_.waiting() || body_ == Body::cdata || state_.depth() > 0;
  if (!is_early || state_.stopped || body_ == Body::comment || body_ == Body::instruction) return;
  state_.input.repair(Repair::early_end, end);
  const char* const unfinished = state_.at;
  state_.skip_to(end);
  pending_ = {};
  state_.inserted.clear();
  if (body_ == Body::cdata && state_.depth() > 0) state_.insert_markup("]]>");
  body_ = Body::none;
  while (state_.depth() > 0) close_element();
  state_.input.patch(unfinished, end, state_.inserted);
}

}  // namespace xsift::xml
