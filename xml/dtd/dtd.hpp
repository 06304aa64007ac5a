// What a processor that does not validate keeps of a DTD: entities, and the types and defaults of attributes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

namespace xsift::xml {

struct TextHash {
  using is_transparent = void;
  std::size_t operator()(std::string_view text) const { return std::hash<std::string_view>{}(text); }
};

template <typename Value>
using ByName = std::unordered_map<std::string, Value, TextHash, std::equal_to<>>;

template <typename Map>
auto* find_named(Map& map, std::string_view name) {
  const auto found = map.find(name);
  return found == map.end() ? nullptr : &found->second;
}

// Text with room after it, since names and values are read a word at a time.
class PaddedText {
 public:
  static constexpr std::size_t kPadding = 16;

  explicit PaddedText(std::string text = {}) : bytes_(std::move(text)) { bytes_.append(kPadding, '\0'); }
  [[nodiscard]] std::string_view view() const { return {bytes_.data(), bytes_.size() - kPadding}; }

 private:
  std::string bytes_;
};

struct Entity {
  enum class Kind : std::uint8_t { internal, external, unparsed };

  Kind kind = Kind::internal;
  PaddedText text;        // the replacement text
  bool indirect = false;  // declared in a parameter entity or the external subset
  bool open = false;      // being expanded
};

struct AttributeType {
  bool tokenised = false;  // any but CDATA
  bool id = false;
};

struct AttributeDefault {
  PaddedText name;
  std::string source;  // the normalised value, escaped for double quotes
};

struct ElementRules {
  ByName<AttributeType> types;
  std::vector<AttributeDefault> defaults;
  bool tokenises = false;

  // The first declaration of an attribute wins. Returns whether this one is the first.
  bool declare(std::string_view name, AttributeType type) {
    if (!types.try_emplace(std::string(name), type).second) return false;
    tokenises |= type.tokenised;
    return true;
  }
  [[nodiscard]] AttributeType type_of(std::string_view name) const {
    const AttributeType* const type = tokenises ? find_named(types, name) : nullptr;
    return type != nullptr ? *type : AttributeType{};
  }
  [[nodiscard]] bool affects_tags() const { return tokenises || !defaults.empty(); }
};

struct Dtd {
  ByName<Entity> entities;
  ByName<Entity> parameters;
  ByName<ElementRules> elements;
  bool affects_tags = false;
};

}  // namespace xsift::xml
