// The namespace declarations of the open elements: a stack, and a map from each prefix to its innermost one.
// Tags that declare nothing never come here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace xsift::xml {

struct Binding {
  std::string_view prefix;  // "" for the default namespace
  std::string_view uri;
};

class Namespaces {
 public:
  // An empty URI unbinds the prefix.
  void declare(std::uint32_t depth, std::string_view prefix, std::string_view uri);
  // Takes back the declarations of the element at this depth.
  void leave(std::uint32_t depth);

  [[nodiscard]] std::string_view uri_of(std::string_view prefix) const;
  [[nodiscard]] std::vector<Binding> bindings() const { return visible_among(stack_.size()); }
  // See Cursor::inherited_declarations(). `depth` is that of the innermost open element.
  const std::shared_ptr<const std::string>& inherited(std::uint32_t depth);

  // The declarations of the open element at this depth, as attributes.
  [[nodiscard]] std::string declared_at(std::uint32_t depth) const;

  // The same, for the innermost open element, as they were written.
  [[nodiscard]] std::vector<Binding> own(std::uint32_t depth) const;

  // The length of all prefixes and URIs held.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr std::size_t kNone = ~std::size_t{0};

  struct Declaration {
    std::string prefix;
    std::string uri;
    std::uint32_t depth;
    std::size_t hidden;    // the declaration of the same prefix further out, or kNone
    std::uint64_t serial;  // never used again, so it stands for the whole stack up to here
  };
  struct Hash {
    using is_transparent = void;
    std::size_t operator()(std::string_view text) const { return std::hash<std::string_view>{}(text); }
  };

  // The bindings in force that come from the first `count` declarations.
  [[nodiscard]] std::vector<Binding> visible_among(std::size_t count) const;

  std::vector<Declaration> stack_;
  std::unordered_map<std::string, std::size_t, Hash, std::equal_to<>> innermost_;
  std::size_t bytes_ = 0;
  std::uint64_t serial_ = 0;
  std::shared_ptr<const std::string> inherited_;
  std::uint64_t inherited_serial_ = 0;  // the stack that inherited_ was written for
};

}  // namespace xsift::xml
