#include "output/json/pretty_json.hpp"

#include <algorithm>
#include <string>

namespace xsift::output {

void put_pretty_json(OutputBuffer& out, std::string_view json) {
  constexpr std::size_t kDeepestIndentation = 256;
  static const std::string kLine = '\n' + std::string(2 * kDeepestIndentation, ' ');
  std::size_t depth = 0;
  std::size_t written = 0;
  const auto break_line = [&](std::size_t at) {
    out.put(json.substr(written, at - written));
    out.put(std::string_view(kLine).substr(0, 1 + 2 * std::min(depth, kDeepestIndentation)));
    written = at + (json[at] == ' ' ? 1 : 0);
  };
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char byte = json[at];
    if (byte == '"') {
      for (++at; json[at] != '"'; ++at) at += json[at] == '\\' ? 1 : 0;
    } else if ((byte == '{' || byte == '[') && (json[at + 1] == '}' || json[at + 1] == ']')) {
      ++at;
    } else if (byte == '{' || byte == '[' || byte == ',') {
      depth += byte == ',' ? 0 : 1;
      break_line(at + 1);
    } else if (byte == '}' || byte == ']') {
      --depth;
      break_line(at);
    }
  }
  out.put(json.substr(written));
}

}  // namespace xsift::output
