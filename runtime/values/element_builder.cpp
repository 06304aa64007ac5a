#include "runtime/values/element_builder.hpp"

#include <algorithm>

#include "runtime/values/strings.hpp"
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

// Under a default namespace, a child that declares none must say so, and one that declares the same need not.
void ElementBuilder::copy_element(std::string_view xml) {
  const Attribute* own = find("xmlns");
  if (own == nullptr || xml.empty()) {
    xml_ += xml;
    return;
  }
  const std::size_t name_end = xml.find_first_of(" \t\r\n/>");
  for (std::size_t at = name_end, equals = 0; xml[equals = xml.find_first_of("=>", at)] == '=';) {
    const std::size_t quote = xml.find_first_of("\"'", equals);
    const std::size_t end = xml.find(xml[quote], quote + 1) + 1;
    if (normalize_space(xml.substr(at, equals - at)) == "xmlns") {
      const bool is_same = xml.substr(quote + 1, end - quote - 2) == own->second;
      xml_.append(xml.substr(0, at)).append(xml.substr(is_same ? end : at));
      return;
    }
    at = end;
  }
  xml_.append(xml.substr(0, name_end)).append(" xmlns=\"\"").append(xml.substr(name_end));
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
      item.kind == ResultKind::element ? copy_element(item.xml) : void(xml_ += item.xml);
      text_ += item.text;
      break;
    default: xml::append_escaped_text(xml_, item.text); text_ += item.text;
  }
  content_bytes_ += xml_.size() + text_.size() - before;
  charge_.add(xml_.size() + text_.size() - before);
}

Item ElementBuilder::finish() {
  if (name_.empty()) return {.kind = ResultKind::root, .text = text_, .xml = xml_};
  const bool is_empty = !begun_ && xml_.empty();
  Item last = piece();
  is_empty ? xml_.insert(xml_.size() - 1, "/") : xml_.append("</").append(name_).append(">");
  last.xml = xml_;
  return last;
}

void ElementBuilder::drop_piece() {
  xml_.clear();
  text_.clear();
  charge_.remove(std::exchange(content_bytes_, 0));
}

Item ElementBuilder::piece() {
  if (std::exchange(begun_, true)) return {.kind = ResultKind::element, .text = text_, .xml = xml_};
  const std::size_t colon = name_.find(':');
  const Attribute* declaration =
      find(colon == std::string_view::npos ? "xmlns" : "xmlns:" + std::string(name_.substr(0, colon)));
  std::string tag = std::string("<").append(name_);
  for (const auto& [name, value] : attributes_) xml::append_attribute(tag, name, value);
  xml_.insert(0, tag + '>');
  return {.kind = ResultKind::element,
          .text = text_,
          .xml = xml_,
          .name = name_,
          .uri = declaration != nullptr ? std::string_view(declaration->second) : ""};
}

}  // namespace xsift::runtime
