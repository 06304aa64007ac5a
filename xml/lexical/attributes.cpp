#include "xml/lexical/attributes.hpp"

#include <algorithm>
#include <functional>

#include "base/unicode.hpp"
#include "xml/lexical/lexer.hpp"

namespace xsift::xml {

void append_normalised(std::string& out, std::string_view source) {
  Lexer reader(source.data(), source.data() + source.size());
  while (!reader.exhausted()) {
    if (reader.peek() == '&') {
      append_utf8(out, reader.reference().code);
    } else {
      const char c = reader.take();
      out += is_space(c) ? ' ' : c;
    }
  }
}

bool is_plainly_tokenised(std::string_view source) {
  return !needs_normalising(source) && !source.starts_with(' ') && !source.ends_with(' ') &&
         source.find("  ") == std::string_view::npos;
}

void AttributeList::add(const Name& name, std::string_view source) {
  if (size_ == items_.size()) items_.resize(2 * size_);
  items_[size_++] = {&name, source};
  ready_ = false;
}

void AttributeList::normalise() {
  ready_ = true;
  values_.clear();
  rewritten_.clear();
  for (std::size_t i = 0; i < size_; ++i) {
    const std::string_view source = items_[i].value;
    if (!needs_normalising(source)) continue;
    rewritten_.push_back({i, values_.size(), source.data()});
    append_normalised(values_, source);
  }
  // The views are taken last, when values_ no longer moves.
  std::size_t end = values_.size();
  for (std::size_t i = rewritten_.size(); i-- > 0; end = rewritten_[i].start) {
    items_[rewritten_[i].item].value = {values_.data() + rewritten_[i].start, end - rewritten_[i].start};
  }
}

const char* AttributeList::source_of(const Attribute& attribute) const {
  const char* at = attribute.value.data();
  if (!std::less<>{}(at, values_.data()) && std::less<>{}(at, values_.data() + values_.size())) {
    const auto start = static_cast<std::size_t>(at - values_.data());
    at = std::partition_point(rewritten_.begin(), rewritten_.end(), [start](const Rewritten& value) {
           return value.start < start;
         })->source;
  }
  if (!origins_.empty()) {
    return std::partition_point(origins_.begin(), origins_.end(),
                                [at](const Origin& origin) { return origin.value < at; })
        ->place;
  }
  --at;  // the opening quote
  while (is_space(at[-1]) || at[-1] == '=') --at;
  return at - attribute.name->qualified.size();
}

}  // namespace xsift::xml
