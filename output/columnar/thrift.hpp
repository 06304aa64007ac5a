// Thrift's compact protocol, as far as Parquet's headers and footer need it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace xsift::output {

inline void append_varint(std::string& out, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7U) out += static_cast<char>(number | 0x80U);
  out += static_cast<char>(number);
}

// Appends to a string. The fields of a struct must come in rising order, at most 15 apart. A `body` is a
// function that writes the fields of a struct.
class ThriftWriter {
 public:
  enum class Type : std::uint8_t { true_ = 1, false_, i32 = 5, i64, binary = 8, list, structure = 12 };

  explicit ThriftWriter(std::string& out) : out_(out) {}

  void boolean(int id, bool value) { field(id, value ? Type::true_ : Type::false_); }
  template <typename Number>
  void i32(int id, Number value) {
    field(id, Type::i32);
    integer(static_cast<std::int64_t>(value));
  }
  void i64(int id, std::uint64_t value) {
    field(id, Type::i64);
    integer(static_cast<std::int64_t>(value));
  }
  void binary(int id, std::string_view bytes) {
    field(id, Type::binary);
    binary(bytes);
  }
  template <typename Body>
  void structure(int id, const Body& body) {
    field(id, Type::structure);
    structure(body);
  }
  void empty_structure(int id) {
    structure(id, [] {});
  }
  // So many elements must follow.
  void list(int id, Type element, std::size_t size) {
    constexpr std::size_t kLongList = 15;
    field(id, Type::list);
    out_ += static_cast<char>((size < kLongList ? size : kLongList) << 4U | static_cast<unsigned>(element));
    if (size >= kLongList) append_varint(out_, size);
  }

  // These have no field's number: they are the elements of a list, or the outermost struct.
  void integer(std::int64_t value) {
    append_varint(out_, static_cast<std::uint64_t>(value) << 1U ^ (value < 0 ? ~std::uint64_t{0} : 0));
  }
  void binary(std::string_view bytes) {
    append_varint(out_, bytes.size());
    out_ += bytes;
  }
  template <typename Body>
  void structure(const Body& body) {
    const int outer = std::exchange(last_id_, 0);
    body();
    out_ += '\0';
    last_id_ = outer;
  }

 private:
  void field(int id, Type type) {
    out_ += static_cast<char>((id - std::exchange(last_id_, id)) * 16 + static_cast<int>(type));
  }

  std::string& out_;
  int last_id_ = 0;
};

}  // namespace xsift::output
