// libarchive, loaded when the first archive is met. As distributions build it, it brings a dozen libraries
// with it, libxml2 and ICU among them, which would slow the start of every run.
#pragma once

#include <archive.h>
#include <archive_entry.h>

namespace xsift::input {

// clang-format off
#define XSIFT_LIBARCHIVE_FUNCTIONS(EACH) \
  EACH(entry_filetype) EACH(entry_hardlink) EACH(entry_pathname) \
  EACH(entry_size) EACH(error_string) EACH(filter_bytes) \
  EACH(read_data_block) EACH(read_free) EACH(read_header_position) \
  EACH(read_new) EACH(read_next_header) EACH(read_open1) \
  EACH(read_set_callback_data) EACH(read_set_read_callback) EACH(read_set_seek_callback) \
  EACH(read_support_format_7zip) EACH(read_support_format_tar) EACH(read_support_format_zip)
// clang-format on

// A pointer to each of the library's functions, named without the prefix "archive_".
struct Libarchive {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is the name being declared
#define XSIFT_DECLARE(name) decltype(&archive_##name) name = nullptr;
  XSIFT_LIBARCHIVE_FUNCTIONS(XSIFT_DECLARE)
#undef XSIFT_DECLARE
};

// Throws InputError if the library is not installed.
const Libarchive& libarchive();

}  // namespace xsift::input
