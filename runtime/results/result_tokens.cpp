#include "runtime/results/result_tokens.hpp"

#include <cstddef>

#include "base/byte_buffer.hpp"
#include "xml/snippet_reader.hpp"

namespace xsift::runtime {

class ResultTokens::Converter final : private xml::SnippetReader {
 public:
  std::string_view convert(std::string_view markup, bool is_root) {
    bytes_.clear();
    is_root_ = is_root;
    read_snippet(markup, is_root);
    return bytes_.view();
  }

 private:
  void start_element(const xml::Name& name, std::uint32_t depth) override {
    cursor().want_end(depth);
    if (is_root_ && depth == kTopDepth) {
      writer_.start_root();
    } else {
      writer_.start_element(name, depth, cursor());
    }
  }
  void end_element(std::uint32_t /*depth*/) override { writer_.end(); }
  void text(std::string_view piece) override { writer_.text(piece); }

  ByteBuffer bytes_;
  TokenWriter<ByteBuffer> writer_{bytes_};
  bool is_root_ = false;
};

ResultTokens::ResultTokens() = default;
ResultTokens::~ResultTokens() = default;

std::string_view ResultTokens::of_xml(std::string_view markup, bool is_root) {
  if (!converter_) converter_ = std::make_unique<Converter>();
  return converter_->convert(markup, is_root);
}

void ElementReader::start(const Result& result) {
  // The records of one document mostly inherit the same.
  if (result.declarations != inherited_) {
    inherited_ = result.declarations;
    namespaces_.leave(kInheritedDepth);
    TokenReader holder(tokens_.of_xml("<a" + inherited_ + "/>", false));
    holder.next();
    declare(holder);
  }
  reader_ = TokenReader(tokens_.of(result));
}

void ElementReader::declare(TokenReader& reader) {
  while (reader.peek() == TokenKind::declaration) {
    const Token declaration = reader.next();
    namespaces_.declare(depth_, declaration.name, declaration.value);
  }
}

ExpandedName ElementReader::name_of(const Token& token) const {
  const std::size_t colon = token.name.find(':');
  if (colon == std::string_view::npos || colon == 0 || colon + 1 == token.name.size())
    return {.local = token.name, .uri = token.kind == TokenKind::start ? namespaces_.uri_of("") : ""};
  const std::string_view prefix = token.name.substr(0, colon);
  return {.prefix = prefix, .local = token.name.substr(colon + 1), .uri = namespaces_.uri_of(prefix)};
}

}  // namespace xsift::runtime
