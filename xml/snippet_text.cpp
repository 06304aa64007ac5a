#include "xml/snippet_text.hpp"

#include <limits>

#include "xml/cursor.hpp"
#include "xml/lexical/prolog.hpp"
#include "xsift/error.hpp"

namespace xsift::xml {

// The fragments have already passed the limits of their own run.
FragmentReader::FragmentReader()
    : tokenizer_(*this, {.max_depth = std::numeric_limits<std::uint32_t>::max() - 1,
                         .max_buffer = std::numeric_limits<std::int64_t>::max()}) {
  // A fragment of an XML 1.1 document may refer to control characters.
  tokenizer_.feed(kVersion11Declaration);
  tokenizer_.feed("<fragments>");
}

void FragmentReader::start_input(xml::Cursor& cursor) { cursor.want_everywhere(xml::kCharacters); }

std::string_view FragmentReader::text_of(std::string_view fragment) {
  text_.clear();
  tokenizer_.feed(fragment);
  return text_;
}

bool is_unprefixed_name(std::string_view name) {
  if (name.empty() || name.find_first_of(" \t\r\n<>/:!?") != std::string_view::npos) return false;
  try {
    FragmentReader().text_of("<" + std::string(name) + "></" + std::string(name) + ">");
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace xsift::xml
