// Builds the element that a constructor makes of a sequence of items.
//
//   <a>{1, 2, @k, b}</a>     <a k="v">1 2<b/></a>
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/context/budget.hpp"
#include "runtime/values/item.hpp"

namespace xsift::runtime {

class ElementBuilder {
 public:
  // Without a name it builds a document node.
  ElementBuilder(std::string_view name, Budget& budget, std::string_view holder)
      : name_(name), charge_(budget, holder) {}

  // Of two attributes with one name, the later one wins.
  void set_attribute(std::string_view name, std::string_view value);
  // Values that follow each other get a space between them, unless separate() comes between.
  void add(const Item& item);
  void separate() { after_value_ = false; }
  // Call it only once. The item lasts as long as the builder.
  Item finish();
  [[nodiscard]] bool has_attributes() const { return !attributes_.empty(); }

  // An element may be handed out in pieces, of which finish() gives the last. The first has the start tag, so
  // no attribute may come after it. A piece needs content, and lasts until drop_piece().
  [[nodiscard]] bool has_content() const { return !xml_.empty() || !text_.empty(); }
  [[nodiscard]] bool has_begun() const { return begun_; }
  Item piece();
  void drop_piece();

 private:
  using Attribute = std::pair<std::string, std::string>;

  Attribute* find(std::string_view name);
  void copy_attribute(const Item& item);
  void copy_element(std::string_view xml);

  std::string_view name_;
  Charge charge_;
  std::vector<Attribute> attributes_;
  std::string xml_;
  std::string text_;
  std::size_t content_bytes_ = 0;
  bool begun_ = false;
  bool after_value_ = false;
};

}  // namespace xsift::runtime
