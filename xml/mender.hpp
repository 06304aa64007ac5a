// Gives the input's own bytes back with each repair spliced in, in the input's own encoding. Whatever copies
// those bytes reads them through this, so that it never meets a fault.
//
//   <a>x & <b></a>   becomes   <a>x &amp; <b></b></a>
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xml/source_map.hpp"
#include "xml/text/encoder.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::xml {

class Mender final : Handler {
 public:
  explicit Mender(const TokenizerOptions& options);

  // Both append what is settled to `out`, even if they then throw as a Tokenizer does.
  void feed(std::string_view bytes, std::string& out);
  void finish(std::string& out);

 private:
  struct Patch {
    std::uint64_t from;
    std::uint64_t to;
    std::string bytes;
    std::string line_feed{};  // if the range ends in a CR, whose LF may come in a later block
  };

  Label classify(const Name& /*name*/) override { return {}; }
  void start_input(Cursor& cursor) override;
  void end_input() override { text_end_ = cursor_->offset(); }
  void start_element(const Name& /*name*/, std::uint32_t /*depth*/) override {}
  void end_element(std::uint32_t /*depth*/) override {}
  void start_text(std::uint32_t /*depth*/) override {}
  void text(std::string_view /*piece*/) override {}
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {}
  void markup(std::string_view /*bytes*/) override {}

  TokenizerOptions with_patches(TokenizerOptions options);
  void add_patch(std::uint64_t from, std::uint64_t to, std::string_view markup);
  void write_settled(std::string& out);
  void write_to(std::uint64_t end, std::string& out);

  bool drops_padding_;
  Cursor* cursor_ = nullptr;
  std::optional<Encoder> encoder_;
  std::vector<Patch> patches_;
  std::string line_feed_;  // of the latest patch, until the next character has come
  std::string held_;       // the input from start_ on
  std::uint64_t start_ = 0;
  std::uint64_t text_end_ = 0;
  Tokenizer tokenizer_;
};

}  // namespace xsift::xml
