// The FILE arguments, of which "-" is standard input.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "xsift/xsift.hpp"

namespace xsift::cli {

std::string name_of_file(const std::string& path);

// Something else to see to while a file is read: before each read, and whenever the descriptor becomes
// readable during the wait for input.
struct Duty {
  int descriptor = -1;
  std::function<void()> attend{};
};

// Throws InputError. Reading it throws Interrupted after Ctrl-C, also while it waits.
Input open_file(const std::string& path, Duty duty = {});

// Whether reading it may have to wait, as for a pipe.
bool is_stream(const std::string& path);

// Nothing if a pipe is among them.
std::optional<std::uint64_t> total_size(const std::vector<std::string>& paths);

// Throws InputError for `xsift //a *.xml > all.xml`, which would read its own results until the disk is full.
void refuse_output_file(const std::string& path);

// Returns false after reporting a fault of the file.
bool reporting_faults(const std::string& path, const std::function<void()>& read);

}  // namespace xsift::cli
