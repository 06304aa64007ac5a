#include "runtime/values/element_builder.hpp"

#include <algorithm>

#include "xml/events/escape.hpp"

namespace xsift::runtime {

ElementBuilder::Attribute* ElementBuilder::find(std::string_view name) {
  const auto found = std::ranges::find(attributes_, name, &Attribute::first);
  return found == attributes_.end() ? nullptr : &*found;
}

void ElementBuilder::set_attribute(std::string_view name, std::string_view value) {
  if (Attribute* known = find(name)) {
    if (value.size() > known->second.size()) charge_.add(value.size() - known->second.size());
    known->second = value;
    return;
  }
  attributes_.emplace_back(name, value);
  charge_.add(name.size() + value.size());
}

// The attribute keeps its namespace, under another prefix if its own is taken.
void ElementBuilder::copy_attribute(const Item& item) {
  if (item.uri.empty() || item.name.starts_with("xml:")) {
    set_attribute(item.name, item.text);
    return;
  }
  constexpr std::string_view kDeclaration = "xmlns:";
  const std::size_t colon = item.name.find(':');
  std::string declaration = std::string(kDeclaration).append(item.name.substr(0, colon));
  for (const Attribute& known : attributes_) {
    if (known.first.starts_with(kDeclaration) && known.second == item.uri) declaration = known.first;
  }
  while (find(declaration) != nullptr && find(declaration)->second != item.uri) declaration += '_';
  set_attribute(declaration, item.uri);
  set_attribute(declaration.substr(kDeclaration.size()).append(item.name.substr(colon)), item.text);
}

void ElementBuilder::add(const Item& item) {
  const std::size_t before = xml_.size() + text_.size();
  if (std::exchange(after_value_, item.is_value()) && item.is_value()) {
    xml_ += ' ';
    text_ += ' ';
  }
  switch (item.kind) {
    case ResultKind::attribute: copy_attribute(item); break;
    case ResultKind::comment: xml_.append("<!--").append(item.text).append("-->"); break;
    case ResultKind::instruction:
      xml_.append("<?").append(item.name).append(item.text.empty() ? "" : " ").append(item.text).append("?>");
      break;
    case ResultKind::root:
    case ResultKind::element:
      xml_ += item.xml;
      text_ += item.text;
      break;
    default: xml::append_escaped_text(xml_, item.text); text_ += item.text;
  }
  charge_.add(xml_.size() + text_.size() - before);
}

Item ElementBuilder::finish() {
  std::string tag = std::string("<").append(name_);
  for (const auto& [name, value] : attributes_) xml::append_attribute(tag, name, value);
  if (xml_.empty()) {
    xml_ = tag + "/>";
  } else {
    xml_.insert(0, tag + '>').append("</").append(name_).append(">");
  }
  return {.kind = ResultKind::element, .text = text_, .xml = xml_, .name = name_};
}

}  // namespace xsift::runtime
