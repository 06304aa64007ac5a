#include "xml/dtd/dtd_reader.hpp"

#include <algorithm>
#include <utility>

#include "base/wording.hpp"
#include "xml/lexical/namespace_rules.hpp"
#include "xml/lexical/prolog.hpp"
#include "xml/recovery/policy.hpp"

namespace xsift::xml {

// Runs a step, and places its fault in text_. False if --recover passed over one.
template <typename Step>
bool DtdReader::attempt(const Step& step) {
  try {
    step();
    return true;
  } catch (const Fault& inner) {
    const Fault fault = stack_.empty() ? inner : inner.inside(outermost_);
    if (fault.kind == Fault::Kind::limit) throw Fault(fault);
    if (!mends(options_, Repair::malformed_dtd)) {
      const bool advised = std::ranges::count(fault.cause.remedies, "recover", &Remedy::option) > 0;
      throw Fault(fault.at, "malformed DTD: " + fault.cause +
                                (advised ? "" : "; " + remedy::recover() + " skips what is malformed"));
    }
    doctype_.input_.repair(Repair::malformed_dtd, external() ? place_ : fault.at);
    while (!stack_.empty()) leave_parameter();
    return false;
  }
}

bool DtdReader::read_doctype() {
  const bool started = attempt([this] {
    reader_.accept("<!DOCTYPE");
    require_space();
    qualified_name("the name of the document's element");
    if (space() && external_identifier(false)) doctype_.partly_read_ = true;
    space();
    if (reader_.peek() != '[') reader_.expect('>', "'[' or '>' in the DOCTYPE");
  });
  if (!started) reader_.skip_to("[");
  if (reader_.accept('[')) read_subset();
  return !ignoring_;
}

void DtdReader::read_external_subset() {
  if (starts_with_declaration(text_)) {
    reader_.accept("<?xml");
    if (!attempt([this] { read_text_declaration(reader_, options_.strict); })) reader_.skip_to("<!");
  }
  read_subset();
}

void DtdReader::read_subset() {
  const auto read_on = [this] {
    while (next_in_subset()) {
    }
  };
  while (!attempt(read_on)) {
    reader_ = Lexer::of_whole({resume_, text_.data() + text_.size()});
    if (!reader_.skip_to("<!")) return;
  }
}

// Reads one declaration, or whatever else may stand between two. False at the end of the subset.
bool DtdReader::next_in_subset() {
  reader_.skip_space();
  floor_ = stack_.size();
  if (stack_.empty()) resume_ = reader_.at() + (reader_.exhausted() ? 0 : 1);

  if (reader_.exhausted() && !stack_.empty()) {
    leave_parameter();
  } else if (reader_.exhausted() && external()) {
    if (open_sections_ > 0) reader_.expected("']]>' to end the conditional section");
    return false;
  } else if (reader_.peek() == '%') {
    enter_parameter();
  } else if (reader_.accept("<!--")) {
    reader_.rest_of_comment();
  } else if (reader_.accept("<?")) {
    instruction();
  } else if (external() && reader_.accept("<![")) {
    conditional_section();
  } else if (reader_.accept("<!")) {
    declaration();
  } else if (open_sections_ > 0 && reader_.accept("]]>")) {
    --open_sections_;
  } else if (!indirect() && reader_.accept(']')) {
    reader_.skip_space();
    reader_.expect('>', "'>' to end the DOCTYPE");
    return false;
  } else {
    reader_.expected(indirect() ? "a declaration" : "a declaration or ']'");
  }
  return true;
}

void DtdReader::conditional_section() {
  space();
  const bool included = reader_.accept("INCLUDE");
  if (!included && !reader_.accept("IGNORE")) reader_.expected("INCLUDE or IGNORE after '<!['");
  space();
  reader_.expect('[', "'[' to begin the conditional section");
  if (included) ++open_sections_;
  for (std::size_t depth = included ? 0 : 1; depth > 0;) {
    if (reader_.accept("<![")) {
      ++depth;
    } else if (reader_.accept("]]>")) {
      --depth;
    } else if (reader_.take() == '\0') {
      reader_.expected("']]>' to end the conditional section");
    }
  }
}

void DtdReader::instruction() {
  const std::string_view target = reader_.name("the target of a processing instruction");
  check_target(target, options_.strict);
  reader_.rest_of_instruction();
}

bool DtdReader::space() {
  bool any = false;
  for (;; any = true) {
    any |= reader_.skip_space();
    if (reader_.exhausted() && stack_.size() > floor_) {
      leave_parameter();
      continue;
    }
    // A '%' before a space declares a parameter entity.
    Lexer ahead = reader_;
    if (!ahead.accept('%') || ahead.exhausted() || is_space(ahead.peek())) return any;
    if (!external()) {
      throw Fault(reader_.at(),
                  "in the internal subset, a parameter entity may stand only between declarations");
    }
    enter_parameter();
  }
}

void DtdReader::require_space() {
  if (!space()) reader_.expected("a space");
}

void DtdReader::enter_parameter() {
  const char* const start = reader_.at();
  reader_.take();
  const std::string_view name = plain_name("the name of a parameter entity after '%'");
  reader_.expect(';', "';' to end the reference");
  const auto shown = [name] { return "%" + excerpt(name) + ";"; };
  if (!external()) doctype_.partly_read_ = true;

  Entity* const entity = find_named(doctype_.own_.parameters, name);
  if (entity == nullptr && doctype_.standalone_ && !indirect()) {
    throw Fault(start, "a standalone document must declare " + shown());
  }
  if (entity == nullptr || entity->kind != Entity::Kind::internal) {
    if (options_.strict || external()) doctype_.note_skipped(shown());
    ignoring_ = options_.strict && !doctype_.standalone_;
    return;
  }
  if (entity->open) throw Fault(start, "the entity " + shown() + " is recursive: it refers to itself");
  doctype_.charge(entity->text.view().size(), start);
  if (stack_.empty()) outermost_ = {start, reader_.at()};
  entity->open = true;
  stack_.push_back({std::exchange(reader_, Lexer::of_whole(entity->text.view())), entity});
}

void DtdReader::leave_parameter() {
  reader_ = stack_.back().outer;
  stack_.back().entity->open = false;
  stack_.pop_back();
}

const char* DtdReader::anchor() const { return external() || stack_.empty() ? place_ : outermost_.data(); }

}  // namespace xsift::xml
