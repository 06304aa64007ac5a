// What a reference stands for in each mode, the limit on expansion, and the values of attributes.
#include <algorithm>

#include "base/wording.hpp"
#include "xml/dtd/doctype.hpp"
#include "xml/recovery/html_entities.hpp"
#include "xml/recovery/policy.hpp"

namespace xsift::xml {

void collapse_spaces(std::string& value) {
  value.erase(std::unique(value.begin(), value.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
              value.end());
  if (value.ends_with(' ')) value.pop_back();
  if (value.starts_with(' ')) value.erase(0, 1);
}

void Doctype::charge(std::size_t size, const char* at) {
  expanded_ += size;
  if (expanded_ <= allowance_) return;
  const std::uint64_t read = input_.offset(reached_) + (options_.dtd ? options_.dtd->size() : 0);
  allowance_ = std::max(allowance_, kExpansionFactor * read);
  if (expanded_ <= allowance_) return;
  throw Fault(at, "entity expansion is past its limit of 100 times the input read (and over 8 MiB)",
              Fault::Kind::limit);
}

Doctype::Meaning Doctype::resolve(const Reference& reference, Context context, const char* place) {
  Meaning meaning;
  switch (reference.kind) {
    case Reference::Kind::character: append_utf8(meaning.text, reference.code); break;
    case Reference::Kind::entity: return resolve_entity(reference, context, place);
    case Reference::Kind::bare:
      meaning.text =
          keep_as_text(reference, Repair::bare_ampersand, place,
                       "'&' does not begin a reference that ends with ';'; write a plain '&' as &amp;");
      break;
    case Reference::Kind::control:
      ++control_references_;
      append_utf8(meaning.text, allows_controls_ ? reference.code : mend_character(reference, place));
      break;
    case Reference::Kind::surrogate_pair:
    case Reference::Kind::forbidden: append_utf8(meaning.text, mend_character(reference, place)); break;
  }
  return meaning;
}

// What --recover makes of a reference to something that is no character of XML.
char32_t Doctype::mend_character(const Reference& reference, const char* place) {
  const bool pair = reference.kind == Reference::Kind::surrogate_pair;
  const bool lone = is_surrogate(reference.code);
  const Repair replacement = lone ? Repair::lone_surrogate : Repair::control_reference;
  if (const Repair kind = pair ? Repair::surrogate_pair : replacement; mends(options_, kind)) {
    input_.repair(kind, place);
    return pair ? reference.code : 0xFFFD;
  }
  const std::string cause = excerpt(reference.source) + " refers to " +
                            (pair                           ? "two UTF-16 surrogates, which are"
                             : is_surrogate(reference.code) ? "a lone UTF-16 surrogate, which is"
                                                            : "a character that is");
  throw Fault(reference.source.data(), cause + " not allowed in XML; " + remedy::recover() +
                                           (pair ? " joins them" : " reads it as U+FFFD"));
}

Doctype::Meaning Doctype::resolve_entity(const Reference& reference, Context context, const char* place) {
  const char* const at = reference.source.data();
  const auto shown = [&reference] { return "&" + excerpt(reference.name()) + ";"; };
  ++entity_lookups_;
  Entity* entity = find_named(own_.entities, reference.name());
  if (entity == nullptr && sharing_) entity = find_named(shared_->entities, reference.name());

  if (entity == nullptr) {
    if (!options_.strict) {
      const bool may_be_declared = partly_read_ && !says_standalone_;
      if (std::string text = html_entity(reference.name()); !text.empty()) {
        if (!may_be_declared && mends(options_, Repair::malformed_entity)) ++uncounted_faults_;
        return {nullptr, std::move(text)};
      }
      if (may_be_declared) ++faultless_repairs_;
    } else if (reference.name().find(':') != std::string_view::npos) {
      throw Fault(at, "the name of the entity " + shown() + " has a colon, which namespaces do not allow");
    } else if (context == Context::indirect_value || (partly_read_ && !standalone_)) {
      note_skipped(shown());
      return {};
    }
    return {nullptr, keep_as_text(reference, Repair::unknown_entity, place,
                                  "unknown entity " + shown() + "; name the DTD that declares it with " +
                                      remedy::dtd())};
  }
  if (standalone_ && entity->indirect && context != Context::indirect_value) {
    throw Fault(at, "a standalone document must declare " + shown() + " directly in its internal subset");
  }
  if (entity->kind != Entity::Kind::internal) {
    const bool parsed = entity->kind == Entity::Kind::external;
    if (options_.strict && parsed && context == Context::content) {
      note_skipped(shown());
      return {};
    }
    if (parsed && context == Context::content) ++faultless_repairs_;
    return {nullptr,
            keep_as_text(reference, Repair::external_entity, place,
                         shown() + (parsed ? " is an external entity" : " is an unparsed external entity") +
                             ", which is never read; put its text in its place")};
  }
  if (entity->open) throw Fault(at, "the entity " + shown() + " is recursive: it refers to itself");
  charge(entity->text.view().size(), at);
  entity->open = true;
  return {entity, {}};
}

std::string Doctype::keep_as_text(const Reference& reference, Repair kind, const char* place,
                                  const Diagnostic& cause) {
  if (!mends(options_, kind))
    throw Fault(reference.source.data(), cause + ", or keep it as text with " + remedy::recover());
  input_.repair(kind, place);
  return std::string(reference.source);
}

void Doctype::note_skipped(std::string_view reference) {
  constexpr std::size_t kMostNotices = 10;
  if (!options_.notice || skipped_.size() > kMostNotices) return;
  if (std::find(skipped_.begin(), skipped_.end(), reference) != skipped_.end()) return;
  skipped_.emplace_back(reference);
  options_.notice(skipped_.size() > kMostNotices
                      ? "skipped more entities, which are not listed"
                      : "skipped the entity " + skipped_.back() + " because its text was not read");
}

void Doctype::expand_value(std::string& out, std::string_view source, Context context, const char* place) {
  struct Suspended {
    Lexer outer;
    Entity* entity;
  };
  std::vector<Suspended> stack;
  Lexer reader = Lexer::of_whole(source);
  std::string_view outermost;
  while (!reader.exhausted() || !stack.empty()) {
    try {
      if (reader.exhausted()) {
        reader = stack.back().outer;
        stack.back().entity->open = false;
        stack.pop_back();
      } else if (reader.peek() == '&') {
        const Reference reference = reader.reference();
        if (stack.empty()) outermost = reference.source;
        const Meaning meaning = resolve(reference, context, place != nullptr ? place : outermost.data());
        out += meaning.text;
        if (meaning.entity == nullptr) continue;
        stack.push_back(
            {std::exchange(reader, Lexer::of_whole(meaning.entity->text.view())), meaning.entity});
        if (out.size() > options_.max_buffer) {
          throw Fault::too_large(reference.source.data(), "a tag with its entities", options_.max_buffer);
        }
      } else {
        if (reader.peek() == '<') throw Fault(reader.at(), "'<' is not allowed in an attribute value");
        const char c = reader.take();
        out += is_space(c) ? ' ' : c;
      }
    } catch (const Fault& fault) {
      if (stack.empty()) throw;
      for (const Suspended& level : stack) level.entity->open = false;
      if (fault.kind == Fault::Kind::limit || !mends(options_, Repair::malformed_entity))
        throw fault.inside(outermost);
      input_.repair(Repair::malformed_entity, place != nullptr ? place : outermost.data());
      reader = stack.front().outer;
      stack.clear();
    }
  }
}

}  // namespace xsift::xml
