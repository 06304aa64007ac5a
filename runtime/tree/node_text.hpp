// The string value of a projection's node, and its XML if it is copied, in 16 bytes.
//
// Most values are short, and lie in those bytes. A longer one has a block of just its size. One that is too
// long to copy cheaply, or that has XML beside it, is kept in strings.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace xsift::runtime {

// What the allocator takes for a block of this size.
constexpr std::size_t allocated_for(std::size_t bytes) { return (bytes + 23) / 16 * 16; }

class NodeText {
 public:
  NodeText() = default;
  NodeText(const NodeText&) = delete;
  NodeText& operator=(const NodeText&) = delete;
  ~NodeText() { clear(); }

  [[nodiscard]] std::string_view value() const {
    if (form_ == kInBlock) return {field<char*>(0), field<std::uint32_t>(kSizeAt)};
    return form_ == kInStrings ? std::string_view(strings().value) : std::string_view(bytes_.data(), form_);
  }
  [[nodiscard]] std::string_view xml() const {
    return form_ == kInStrings ? std::string_view(strings().xml) : std::string_view();
  }
  // How many bytes it holds outside itself.
  [[nodiscard]] std::size_t held() const {
    if (form_ < kInBlock) return 0;
    if (form_ == kInBlock) return allocated_for(value().size());
    return allocated_for(sizeof(Apart)) + strings().value.size() + strings().xml.size();
  }

  void set_value(std::string text) {
    if (form_ == kInStrings || text.size() > kLongestCopied) {
      make_strings().value = std::move(text);
      return;
    }
    clear();
    if (text.size() <= bytes_.size()) {
      form_ = static_cast<std::uint8_t>(text.copy(bytes_.data(), text.size()));
      return;
    }
    char* block = new char[text.size()];
    set_field(0, block);
    set_field(kSizeAt, static_cast<std::uint32_t>(text.copy(block, text.size())));
    form_ = kInBlock;
  }
  void set_xml(std::string markup) { make_strings().xml = std::move(markup); }

  void clear() {
    if (form_ == kInBlock) delete[] field<char*>(0);
    if (form_ == kInStrings) delete &strings();
    form_ = 0;
  }

 private:
  struct Apart {
    std::string value;
    std::string xml;
  };

  static constexpr std::uint8_t kInBlock = 16;
  static constexpr std::uint8_t kInStrings = 17;
  static constexpr std::size_t kSizeAt = 8;
  static constexpr std::size_t kLongestCopied = 4096;

  template <typename Field>
  [[nodiscard]] Field field(std::size_t at) const {
    Field found;
    std::memcpy(static_cast<void*>(&found), &bytes_[at], sizeof(Field));
    return found;
  }
  template <typename Field>
  void set_field(std::size_t at, Field given) {
    std::memcpy(&bytes_[at], static_cast<const void*>(&given), sizeof(Field));
  }

  [[nodiscard]] Apart& strings() const { return *static_cast<Apart*>(field<void*>(0)); }
  Apart& make_strings() {
    if (form_ == kInStrings) return strings();
    auto* made = new Apart{std::string(value()), {}};
    clear();
    set_field<void*>(0, made);
    form_ = kInStrings;
    return *made;
  }

  std::array<char, 15> bytes_{};
  std::uint8_t form_ = 0;  // the size of a value that lies in `bytes_`, or one of the two constants
};

}  // namespace xsift::runtime
