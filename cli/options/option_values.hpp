// The meaning of single words of the command line. Each function throws Error, naming the option and the
// word.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "xsift/broker.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

std::uint64_t parse_count(std::string_view option, std::string_view word);
// Bytes, with an optional K, M, G or T for a power of 1024.
std::uint64_t parse_size(std::string_view option, std::string_view word);
// A count, or a time with ms, s, m or h.
WindowSize parse_window_size(std::string_view word);
// K/N.
std::pair<std::uint32_t, std::uint32_t> parse_shard(std::string_view word);
Syntax parse_syntax(std::string_view word);
Backend parse_backend(std::string_view word);
TableFormat parse_table_format(std::string_view word);
// Splits at the first '='. `form` is what the option takes, for the error.
std::pair<std::string, std::string> parse_binding(std::string_view option, std::string_view form,
                                                  std::string_view word);

// `item` is a valid query, but seldom the one that was meant, and would take the name from a later
// subcommand.
void refuse_bare_name(const std::string& word, Syntax syntax);

}  // namespace xsift::cli
