#include "compiler/ir/regex.hpp"

#include <re2/re2.h>

#include <string>

#include "compiler/ir/regex_syntax.hpp"
#include "xsift/error.hpp"

namespace xsift::compiler {

std::shared_ptr<const re2::RE2> compile_pattern(std::string_view pattern, std::string_view flags) {
  if (flags.find_first_not_of("ims") != std::string_view::npos) {
    throw Error("the flags '" + std::string(flags) + "' are not known; use i, m or s");
  }
  RE2::Options options;
  options.set_log_errors(false);
  const std::string modes = flags.empty() ? "" : "(?" + std::string(flags) + ")";
  auto compiled = std::make_shared<const RE2>(modes + in_re2_syntax(pattern, flags), options);
  if (!compiled->ok()) throw Error("not a valid RE2 pattern: " + compiled->error());
  return compiled;
}

}  // namespace xsift::compiler
