#include "runtime/values/item.hpp"

namespace xsift::runtime {

KeptItem::KeptItem(const Item& item)
    : bytes_(item.text),
      cells_(item.cells.begin(), item.cells.end()),
      text_size_(item.text.size()),
      xml_size_(item.xml.size()),
      name_size_(item.name.size()),
      number_(item.number),
      offset_(item.offset),
      line_(item.line),
      kind_(item.kind) {
  bytes_.append(item.xml).append(item.name).append(item.uri);
}

Item KeptItem::view() const {
  const std::string_view all = bytes_;
  const std::string_view names = all.substr(text_size_ + xml_size_);
  return {kind_,
          all.substr(0, text_size_),
          all.substr(text_size_, xml_size_),
          names.substr(0, name_size_),
          names.substr(name_size_),
          number_,
          offset_,
          cells_,
          line_};
}

}  // namespace xsift::runtime
