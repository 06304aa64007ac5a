#include "compiler/ir/regex.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <iterator>
#include <string>

#include "base/unicode.hpp"
#include "compiler/ir/regex_syntax.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {
namespace {

// The flag x takes out the white space that is not in a class.
std::string without_layout(std::string_view pattern) {
  std::string kept;
  std::size_t open_classes = 0;
  bool escaped = false;
  for (const char character : pattern) {
    if (open_classes == 0 && is_space(character)) continue;
    kept += character;
    if (!escaped && character == '[') ++open_classes;
    if (!escaped && character == ']' && open_classes > 0) --open_classes;
    escaped = !escaped && character == '\\';
  }
  return kept;
}

}  // namespace

std::shared_ptr<const re2::RE2> compile_pattern(std::string_view pattern, std::string_view flags) {
  if (flags.find_first_not_of("imsxq") != std::string_view::npos) {
    throw Error("the flags '" + std::string(flags) + "' are not known; use i, m, s, x or q");
  }
  RE2::Options options;
  options.set_log_errors(false);
  const auto has = [&](char flag) { return flags.find(flag) != std::string_view::npos; };
  std::string modes;
  std::ranges::copy_if(std::string_view("ims"), std::back_inserter(modes), has);
  const std::string written = has('q')   ? RE2::QuoteMeta({pattern.data(), pattern.size()})
                              : has('x') ? in_re2_syntax(without_layout(pattern), flags)
                                         : in_re2_syntax(pattern, flags);
  auto compiled = std::make_shared<const RE2>((modes.empty() ? "" : "(?" + modes + ")") + written, options);
  if (!compiled->ok()) throw Error("not a valid RE2 pattern: " + compiled->error());
  return compiled;
}

}  // namespace xsift::compiler
