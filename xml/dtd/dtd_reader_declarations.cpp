// The DTD reader's markup declarations. Those of elements and notations are checked and dropped.
#include <optional>
#include <utility>

#include "xml/dtd/dtd_reader.hpp"
#include "xml/events/escape.hpp"
#include "xml/lexical/namespace_rules.hpp"
#include "xml/lexical/prolog.hpp"

namespace xsift::xml {

void DtdReader::declaration() {
  if (reader_.accept("ELEMENT")) {
    element_declaration();
  } else if (reader_.accept("ATTLIST")) {
    attribute_list();
  } else if (reader_.accept("ENTITY")) {
    entity_declaration();
  } else if (reader_.accept("NOTATION")) {
    require_space();
    plain_name("the name of a notation");
    require_space();
    if (!external_identifier(true)) reader_.expected("SYSTEM or PUBLIC");
  } else {
    reader_.expected("ELEMENT, ATTLIST, ENTITY, NOTATION or '--' after '<!'");
  }
  space();
  reader_.expect('>', "'>' to end the declaration");
}

std::string_view DtdReader::qualified_name(std::string_view what) {
  const std::string_view name = reader_.name(what);
  if (options_.strict) check_qualified_name(name, name.data());
  return name;
}

std::string_view DtdReader::plain_name(std::string_view what) {
  const std::string_view name = reader_.name(what);
  if (options_.strict) check_no_colon(name);
  return name;
}

void DtdReader::element_declaration() {
  require_space();
  qualified_name("the name of an element");
  require_space();
  if (reader_.accept("EMPTY") || reader_.accept("ANY")) return;
  reader_.expect('(', "EMPTY, ANY or '('");
  space();
  if (reader_.accept("#PCDATA")) {
    mixed_content();
  } else {
    element_content();
  }
}

void DtdReader::mixed_content() {
  bool names = false;
  for (space(); reader_.accept('|'); space()) {
    space();
    qualified_name("the name of an element");
    names = true;
  }
  reader_.expect(')', "'|' or ')'");
  if (!reader_.accept('*') && names) reader_.expected("'*' after mixed content");
}

void DtdReader::element_content() {
  const auto repetition = [this] {
    return reader_.accept('?') || reader_.accept('*') || reader_.accept('+');
  };
  std::string separators(1, '\0');  // of each open group; NUL until it has a second member
  while (true) {
    for (space(); reader_.accept('('); space()) separators += '\0';
    qualified_name("the name of an element or '('");
    repetition();
    for (space(); reader_.accept(')'); space()) {
      repetition();
      separators.pop_back();
      if (separators.empty()) return;
    }
    char& separator = separators.back();
    if (separator == '\0') {
      if (reader_.peek() != '|' && reader_.peek() != ',') reader_.expected("',', '|' or ')'");
      separator = reader_.peek();
    }
    reader_.expect(separator, separator == '|' ? "'|' or ')'" : "',' or ')'");
  }
}

void DtdReader::attribute_list() {
  require_space();
  const std::string_view element = qualified_name("the name of an element");
  while (space() && reader_.peek() != '>') {
    const std::string_view name = qualified_name("the name of an attribute or '>'");
    require_space();
    const AttributeType type = attribute_type();
    require_space();
    std::optional<std::string> value;
    if (!reader_.accept("#REQUIRED") && !reader_.accept("#IMPLIED")) {
      if (reader_.accept("#FIXED")) require_space();
      const auto context = indirect() ? Doctype::Context::indirect_value : Doctype::Context::value;
      doctype_.expand_value(value.emplace(), reader_.value(), context, anchor());
      if (type.tokenised) collapse_spaces(*value);
    }
    if (ignoring_) continue;

    ElementRules& rules = doctype_.own_.elements[std::string(element)];
    if (rules.declare(name, type) && value) {
      rules.defaults.push_back({PaddedText(std::string(name)), {}});
      append_escaped_attribute(rules.defaults.back().source, *value);
    }
    doctype_.own_.affects_tags |= rules.affects_tags();
  }
}

AttributeType DtdReader::attribute_type() {
  if (reader_.accept("CDATA")) return {};
  for (const std::string_view word : {"IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN"}) {
    if (reader_.accept(word)) return {true, word == "ID"};
  }
  const bool notations = reader_.accept("NOTATION");
  if (notations) require_space();
  enumeration(notations);
  return {true, false};
}

void DtdReader::enumeration(bool notations) {
  reader_.expect('(', notations ? "'('" : "the type of the attribute");
  do {
    space();
    if (notations) {
      plain_name("the name of a notation");
    } else {
      reader_.name_token("a name token");
    }
    space();
  } while (reader_.accept('|'));
  reader_.expect(')', "'|' or ')'");
}

void DtdReader::entity_declaration() {
  Entity entity;
  entity.indirect = indirect();
  require_space();
  const bool parameter = reader_.accept('%');
  if (parameter) require_space();
  const std::string_view name = plain_name("the name of an entity");
  require_space();
  if (external_identifier(false)) {
    entity.kind = Entity::Kind::external;
    if (!parameter && space() && reader_.accept("NDATA")) {
      require_space();
      plain_name("the name of a notation");
      entity.kind = Entity::Kind::unparsed;
    }
  } else {
    entity.text = PaddedText(entity_value());
  }
  if (ignoring_) return;
  (parameter ? doctype_.own_.parameters : doctype_.own_.entities)
      .try_emplace(std::string(name), std::move(entity));
}

// Character references and parameter entities are replaced now, general entities where the text is used.
std::string DtdReader::entity_value() {
  const char quote = reader_.peek();
  if (quote != '"' && quote != '\'') reader_.expected("a value in quotes, SYSTEM or PUBLIC");
  reader_.take();
  const std::size_t level = stack_.size();
  std::string value;
  while (stack_.size() > level || !reader_.accept(quote)) {
    if (reader_.exhausted()) {
      if (stack_.size() == level) reader_.expected("the closing quote");
      leave_parameter();
    } else if (reader_.peek() == '&') {
      append_reference(value);
    } else if (reader_.peek() != '%') {
      value += reader_.take();
    } else if (external()) {
      enter_parameter();
    } else {
      throw Fault(reader_.at(),
                  "'%' is not allowed in an entity's value in the internal subset; write &#37;");
    }
  }
  return value;
}

void DtdReader::append_reference(std::string& value) {
  const Reference reference = reader_.reference();
  if (reference.kind != Reference::Kind::bare && !reference.source.starts_with("&#")) {
    if (options_.strict) check_no_colon(reference.name());
    value += reference.source;
    return;
  }
  value += doctype_.resolve(reference, Doctype::Context::value, place_of(reference.source.data())).text;
  if (reference.kind == Reference::Kind::bare) value += "amp;";
}

// Returns false if no external identifier starts here.
bool DtdReader::external_identifier(bool system_optional) {
  if (reader_.accept("PUBLIC")) {
    require_space();
    read_public_identifier(reader_);
    const bool spaced = space();
    if (system_optional && reader_.peek() == '>') return true;
    if (!spaced) reader_.expected("a space and a system identifier");
  } else if (reader_.accept("SYSTEM")) {
    require_space();
  } else {
    return false;
  }
  reader_.literal();
  return true;
}

}  // namespace xsift::xml
