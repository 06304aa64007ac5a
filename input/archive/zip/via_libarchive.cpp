#include "input/archive/zip/via_libarchive.hpp"

#include <algorithm>
#include <utility>

#include "input/archive/libarchive_reader.hpp"

namespace xsift::input {
namespace {

// A header that says no more than libarchive needs to decode the data.
std::string bare_zip_header(const ZipHeader& header) {
  std::string bytes(kZipHeaderMark);
  const auto put = [&bytes](std::uint64_t number, unsigned size) {
    for (; size != 0; --size, number >>= 8U) bytes += static_cast<char>(number & 0xffU);
  };
  put(63, 2);                                      // the version that has these methods
  put((header.flags & 6U) | kZipUtf8NameFlag, 2);  // bits 1 and 2 are the method's own options
  put(header.method, 2);
  put(0, 4);  // the time
  put(header.totals->crc, 4);
  put(~std::uint64_t{0}, 8);   // both sizes are in the Zip64 field
  put(header.path.size(), 2);  // the size of the name
  put(20, 2);                  // the size of the Zip64 field, with its id and its own size
  bytes += header.path;
  put(1, 2);
  put(16, 2);
  put(header.totals->size, 8);
  put(header.totals->packed_size, 8);
  return bytes;
}

std::string empty_zip_end() { return std::string(kZipEndMark) + std::string(kZipEndSize - 4, '\0'); }

}  // namespace

std::unique_ptr<Source> libarchive_zip_decoder(const ZipHeader& header, ZipCursor& cursor,
                                               ZipPackedData& data) {
  if (!header.totals)
    throw cursor.damage("the member's size is known only from the directory, so name the archive's file");
  // libarchive takes an empty LZMA member for damaged.
  if (header.totals->size == 0) return memory_source({});
  auto bytes = function_source(
      [&cursor, &data,
       before = bare_zip_header(
           {.path = "member", .flags = header.flags, .method = header.method, .totals = header.totals}),
       after = empty_zip_end()](std::span<char> space) mutable {
        const std::string_view packed = before.empty() ? data.look() : "";
        if (!packed.empty()) {
          const std::size_t size = packed.copy(space.data(), space.size());
          cursor.advance(size);
          return size;
        }
        std::string& own = before.empty() ? after : before;
        const std::size_t size = own.copy(space.data(), space.size());
        own.erase(0, size);
        return size;
      });
  std::shared_ptr<Archive> single = libarchive_reader(std::move(bytes), Packing::zip);
  single->next();
  return function_source([reader = std::move(single)](std::span<char> space) { return reader->read(space); });
}

std::string composed_zip_path(const ZipHeader& header) {
  // Nothing below U+0300 composes, so most names do not need the library.
  const auto may_compose = [](unsigned char byte) { return byte >= 0xcc; };
  if (std::none_of(header.path.begin(), header.path.end(), may_compose) || header.path.ends_with('/'))
    return header.path;
  const std::string bytes =
      bare_zip_header({.path = header.path, .flags = 0, .method = 0, .totals = ZipTotals{}}) +
      empty_zip_end();
  try {
    return libarchive_reader(memory_source(bytes), Packing::zip)->next().value_or(header.path);
  } catch (const InputError&) {
    return header.path;  // the member can be read without the library
  }
}

}  // namespace xsift::input
