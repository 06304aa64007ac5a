// The members of a zip. A file with a sound directory is read as that directory says. A pipe, and any other
// file, is read from the start, and what was found is then checked against the directory.
#pragma once

#include <cstdint>
#include <memory>

#include "input/archive/archive.hpp"

namespace xsift::input {

// Throws InputError.
std::unique_ptr<Archive> zip_reader(std::unique_ptr<Source> source, std::uint64_t max_buffer,
                                    unsigned threads);

}  // namespace xsift::input
