#include "xml/text/external_text.hpp"

#include <algorithm>

#include "xml/lexical/lexer.hpp"
#include "xml/text/window.hpp"

namespace xsift::xml {
namespace {

// Switches to the encoding that the text declaration at `from` names, if there is one.
void follow_text_declaration(Window& input, const char* from) {
  const std::string_view text(from, input.end());
  if (!text.starts_with("<?xml") || text.size() < 6 || !is_space(text[5])) return;
  const std::size_t close = text.find("?>");
  if (close == std::string_view::npos) throw Fault(from, "the text declaration does not end with '?>'");
  std::string_view name = text.substr(0, close);
  name.remove_prefix(std::min(name.find("encoding"), name.size()));
  if (!name.empty()) {
    const std::size_t open = name.find_first_of("'\"");
    const std::size_t end = open == std::string_view::npos ? open : name.find(name[open], open + 1);
    if (end == std::string_view::npos) throw Fault(name.data(), "expected the name of an encoding in quotes");
    name = name.substr(open + 1, end - open - 1);
  }
  input.declare_encoding(from, from + close + 2, name);
}

}  // namespace

std::string decode_external_text(std::string_view bytes, bool strict) {
  constexpr std::size_t kPiece = std::size_t{64} * 1024;
  const TokenizerOptions options;
  Window input(chosen_kernels(), options, strict);
  std::string text;
  bool in_body = false;
  // The start is held until it is known to hold all of any declaration.
  const auto take = [&](bool last) {
    const char* from = input.begin();
    if (!in_body) {
      if (!last && std::string_view(input.block(), input.end()).find('>') == std::string_view::npos) return;
      if (std::string_view(from, input.end()).starts_with("\xEF\xBB\xBF"))
        from = input.skip_blank(from, from + 3);
      follow_text_declaration(input, from);
      in_body = true;
    }
    text.append(from, input.end());
    input.discard(input.end());
  };
  try {
    for (bool more = true; more;) {
      more = !bytes.empty();
      const std::size_t size = std::min(bytes.size(), kPiece);
      input.commit(bytes.copy(input.space(size).data(), size));
      bytes.remove_prefix(size);
      if (!more) input.close();
      while (input.advance(false)) {
        take(false);
        if (!input.fault().text.empty()) throw Fault(input.end(), input.fault());
      }
    }
    take(true);
  } catch (const Fault& fault) {
    throw InputError(fault.cause, input.position(fault.at));
  }
  return text;
}

}  // namespace xsift::xml
