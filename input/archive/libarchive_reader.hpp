// An archive that libarchive reads: a tar, a 7z, or a single zip member in a method that has no Codec.
#pragma once

#include <memory>

#include "input/archive/archive.hpp"

namespace xsift::input {

// Throws InputError.
std::unique_ptr<Archive> libarchive_reader(std::unique_ptr<Source> source, Packing packing);

}  // namespace xsift::input
