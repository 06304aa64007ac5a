#include "input/archive/archive.hpp"

#include <utility>

#include "input/archive/libarchive_reader.hpp"
#include "input/archive/zip/reader.hpp"

namespace xsift::input {

std::unique_ptr<Archive> open_archive(std::unique_ptr<Source> source, Packing packing,
                                      std::uint64_t max_buffer, unsigned threads) {
  if (packing == Packing::zip) return zip_reader(std::move(source), max_buffer, threads);
  return libarchive_reader(std::move(source), packing);
}

std::unique_ptr<Source> member_source(Archive& archive) {
  return function_source([&archive](std::span<char> space) { return archive.read(space); },
                         [&archive] { return archive.ready(); });
}

InputError archive_damage(Packing packing, std::uint64_t offset, const std::string& cause) {
  const char* const kind = packing == Packing::zip ? "zip" : packing == Packing::tar ? "tar" : "7z";
  return InputError(std::string("cannot read the ") + kind + " archive at byte " + std::to_string(offset) +
                    ": " + cause);
}

}  // namespace xsift::input
