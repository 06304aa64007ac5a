// A result as XML. The runtime keeps only what it must, so the rest is put back here: the namespace
// declarations of an element, the brackets of a comment or instruction, the escapes of a plain value.
#pragma once

#include "runtime/context/result.hpp"

namespace xsift::output {

// Whether the content of such a result is markup, when XML was asked for.
inline bool has_children(runtime::ResultKind kind) {
  return kind == runtime::ResultKind::element || kind == runtime::ResultKind::root;
}

// Writes a result, or one piece of it, through markup(string_view) and value(string_view). The second is
// given plain values, for the caller to escape or not.
template <typename Markup, typename Value>
void render_xml(const runtime::Result& result, Markup markup, Value value) {
  if (has_children(result.kind)) {
    if (result.declarations.empty()) {
      markup(result.content);
    } else {
      markup(result.content.substr(0, result.declarations_at));
      markup(result.declarations);
      markup(result.content.substr(result.declarations_at));
    }
  } else if (result.kind == runtime::ResultKind::comment) {
    if (result.first) markup("<!--");
    markup(result.content);
    if (result.last) markup("-->");
  } else if (result.kind == runtime::ResultKind::instruction) {
    if (result.first) {
      markup("<?");
      markup(result.name);
      if (!result.content.empty()) markup(" ");
    }
    markup(result.content);
    if (result.last) markup("?>");
  } else {
    value(result.content);
  }
}

}  // namespace xsift::output
