// The one place below cli/ that spells the command's flags. A message is joined from text and these pieces,
// so it knows where it names an option, and another interface can put its own words there.
//
//   throw LimitError("the paths take more than " + remedy::max_buffer() + "; raise it");
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "xsift/error.hpp"

namespace xsift {

// Calls Options::notice, which must be set. Only a NoticeHandler can take the remedies.
inline void give_notice(const std::function<void(std::string_view)>& notice, const Diagnostic& remark) {
  const auto* const handler = notice.target<NoticeHandler>();
  handler != nullptr ? handler->hear(remark) : notice(remark.text);
}

namespace remedy {

inline Diagnostic worded(const char* option, const std::string& words, const std::string& value = {}) {
  Diagnostic piece = words;
  piece.remedies.push_back({.option = option, .value = value, .end = words.size()});
  return piece;
}

inline Diagnostic strict() { return worded("strict", "--strict"); }
inline Diagnostic recover() { return worded("recover", "--recover"); }
inline Diagnostic salvage() { return worded("salvage", "--salvage"); }
inline Diagnostic dtd() { return worded("dtd", "--dtd"); }
inline Diagnostic encoding() { return worded("encoding", "--encoding"); }
inline Diagnostic latin() { return worded("encoding", "--encoding (such as windows-1252)", "windows-1252"); }
inline Diagnostic member() { return worded("member", "--member"); }
inline Diagnostic member_glob() { return worded("member", "--member GLOB"); }
inline Diagnostic member(const std::string& v) { return worded("member", "--member '" + v + "'", v); }
inline Diagnostic variable(const std::string& v) { return worded("variables", "--var " + v + "=VALUE", v); }
inline Diagnostic prefix(const std::string& v) { return worded("namespaces", "-N " + v + "=URI", v); }
inline Diagnostic max_buffer() { return worded("max_buffer", "--max-buffer"); }
inline Diagnostic max_depth() { return worded("max_depth", "--max-depth"); }
inline Diagnostic backend() { return worded("backend", "--backend"); }
inline Diagnostic network() { return worded("backend", "--backend network", "network"); }
inline Diagnostic wrap() { return worded("wrap", "--wrap"); }
inline Diagnostic terminator() { return worded("terminator", "-0"); }
inline Diagnostic json() { return worded("format", " (--json)"); }
inline Diagnostic json_text() { return worded("format", "-t", "json_text"); }
inline Diagnostic count() { return worded("count", "-c"); }
inline Diagnostic with_filename() { return worded("with_filename", "-H"); }
inline Diagnostic names() { return worded("names", "-f, or more than one -e"); }
inline Diagnostic columns() { return worded("columns", "choose columns with -C"); }
inline Diagnostic verbatim() { return worded("verbatim", "--verbatim"); }
inline Diagnostic join() { return worded("join", "--join"); }
inline Diagnostic linked() { return worded("linked", "--linked"); }
inline Diagnostic typed() { return worded("typed", "--typed"); }
inline Diagnostic types() { return worded("types", "--type"); }
inline Diagnostic sample() { return worded("sample", "--sample"); }
inline Diagnostic sample_all() { return worded("sample", "--sample all", "all"); }
inline Diagnostic force() { return worded("force", "--force"); }
inline Diagnostic output() { return worded("output", "-o"); }
inline Diagnostic part_records() { return worded("records", "--records"); }
inline Diagnostic part_size() { return worded("size", "--size"); }
inline Diagnostic part_name() { return worded("name", "--name"); }
inline Diagnostic window() { return worded("windows", "--window"); }
inline Diagnostic split(const std::string& v) { return worded("split", "--split " + v, v); }
inline Diagnostic rate() { return worded("rate", "--rate"); }
inline Diagnostic cycles() { return worded("cycles", "--cycles"); }
inline Diagnostic select() { return worded("select", "Query::select or a Printer"); }
inline Diagnostic subscribe() { return worded("subscribe", "'xsift subscribe --help'"); }

}  // namespace remedy
}  // namespace xsift
