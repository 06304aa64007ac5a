#include "xml/dtd/doctype.hpp"

#include <algorithm>
#include <utility>

#include "xml/dtd/dtd_reader.hpp"
#include "xml/text/external_text.hpp"

namespace xsift::xml {
namespace {

void add_later_rules(ElementRules& first, const ElementRules& later) {
  for (const AttributeDefault& fallback : later.defaults) {
    if (!first.types.contains(fallback.name.view())) first.defaults.push_back(fallback);
  }
  for (const auto& [name, type] : later.types) first.declare(name, type);
}

}  // namespace

void Doctype::begin_document(bool standalone) {
  standalone_ = standalone && options_.strict;
  says_standalone_ = standalone;
  left_out_ = false;
  if (!std::exchange(declared_, false)) return;
  own_ = {};
  partly_read_ = false;
  sharing_ = shared_.has_value();
  ++epoch_;
}

void Doctype::declare_version(std::string_view version) {
  const bool allowed = version == "1.1" && !options_.strict;
  if (std::exchange(allows_controls_, allowed) == allowed || !file_refers_to_controls_) return;
  shared_.reset();
  sharing_ = false;
  ++epoch_;
}

void Doctype::read(std::string_view source) {
  declared_ = true;
  sharing_ = false;
  ++epoch_;
  reach(source.data() + source.size());
  const std::uint64_t before = faults();
  const bool may_read_on = DtdReader(*this, source, nullptr).read_doctype();
  left_out_ = faults() != before;
  if (left_out_) input_.patch(source.data(), source.data() + source.size());
  if (!options_.dtd || !may_read_on) return;
  if (!own_.parameters.empty() || (!own_.entities.empty() && file_needs_entities_)) {
    read_file(source.data());
    return;
  }
  if (!shared_) {
    Dtd internal = std::exchange(own_, {});
    read_file(source.data());
    shared_ = std::exchange(own_, std::move(internal));
  }
  sharing_ = true;
  for (auto& [name, rules] : own_.elements) {
    if (const ElementRules* later = find_named(shared_->elements, name)) add_later_rules(rules, *later);
  }
}

void Doctype::begin_element(const char* at) {
  if (declared_ || sharing_ || !options_.dtd) return;
  reach(at);
  read_file(at);
  shared_ = std::exchange(own_, {});
  sharing_ = true;
  ++epoch_;
}

// Adds the file's declarations to own_. Its faults are reported at `at`, with their place in the file.
void Doctype::read_file(const char* at) {
  const auto in_file = [at](std::uint64_t line, std::uint64_t column, const Diagnostic& cause,
                            Fault::Kind kind) {
    return Fault(at,
                 std::string(kInFile) + ", at line " + std::to_string(line) + ", column " +
                     std::to_string(column) + ": " + cause,
                 kind);
  };
  try {
    if (!file_) file_ = decode_external_text(*options_.dtd, options_.strict);
  } catch (const InputError& error) {
    throw in_file(error.line(), error.column(), error.cause(), Fault::Kind::malformed);
  }
  try {
    const std::uint64_t lookups = entity_lookups_;
    const std::uint64_t controls = control_references_;
    DtdReader(*this, *file_, at).read_external_subset();
    file_refers_to_controls_ |= control_references_ != controls;
    file_needs_entities_ = entity_lookups_ != lookups;
  } catch (const Fault& fault) {
    const std::string_view before(file_->data(), fault.at);
    const std::string_view line = before.substr(before.rfind('\n') + 1);
    const auto row = std::count(before.begin(), before.end(), '\n') + 1;
    const auto column = count_characters(line) + 1;
    throw in_file(row, column, fault.cause, fault.kind);
  }
}

std::string Doctype::id_declarations() const {
  std::string text;
  for (const Dtd* dtd : {&own_, sharing_ ? &*shared_ : nullptr}) {
    if (dtd == nullptr || !dtd->affects_tags) continue;
    for (const auto& [element, rules] : dtd->elements) {
      if (dtd != &own_ && own_.elements.contains(element)) continue;
      for (const auto& [name, type] : rules.types) {
        if (type.id)
          text.append("<!ATTLIST ").append(element).append(" ").append(name).append(" ID #IMPLIED>");
      }
    }
  }
  return text;
}

void Doctype::look_up_rules(NameEntry& element) {
  const ElementRules* rules = find_named(own_.elements, element.name.qualified);
  if (rules == nullptr && sharing_) rules = find_named(shared_->elements, element.name.qualified);
  element.rules = rules != nullptr && rules->affects_tags() ? rules : nullptr;
  element.rules_epoch = epoch_;
}

}  // namespace xsift::xml
