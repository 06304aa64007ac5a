#include "input/archive/zip/member.hpp"

#include <isa-l/crc.h>

#include <string>
#include <utility>
#include <vector>

#include "input/archive/zip/methods.hpp"
#include "input/archive/zip/via_libarchive.hpp"
#include "input/parallel/buffers.hpp"

namespace xsift::input {

ZipMember::ZipMember(ZipCursor& cursor, ZipHeader header, std::uint64_t max_buffer, unsigned threads)
    : cursor_(cursor),
      header_(std::move(header)),
      max_buffer_(max_buffer),
      threads_(threads),
      data_(cursor, header_.totals ? std::optional(header_.totals->packed_size) : std::nullopt) {
  header_.path = composed_zip_path(header_);
}

std::size_t ZipMember::read(std::span<char> space) {
  if (fault_) std::rethrow_exception(fault_);
  if (at_end_) return 0;
  try {
    if (!decoder_) decoder_ = zip_decoder(header_, cursor_, data_, max_buffer_, threads_);
    if (const std::size_t size = decoder_->read(space)) {
      crc_ = crc32_gzip_refl(crc_, reinterpret_cast<const unsigned char*>(space.data()), size);
      size_ += size;
      return size;
    }
    const ZipTotals& totals = reach_end();
    // Writers without Zip64 let a size wrap round.
    if (totals.crc == crc_ && static_cast<std::uint32_t>(totals.size - size_) == 0) return 0;
    throw cursor_.damage(std::string("the member has the wrong ") + (totals.crc == crc_ ? "size" : "CRC") +
                         "; the last results may be wrong, so get another copy");
  } catch (const Error&) {
    fault_ = std::current_exception();
    throw;
  }
}

ZipTotals ZipMember::pass() {
  // Only decoding finds the end of deflated data whose descriptor has no mark.
  if (!header_.totals && (header_.method == kZipDeflate || header_.method == kZipDeflate64)) {
    std::vector<char> space(kBufferSize);
    try {
      while (read(space) != 0) {
      }
    } catch (const InputError&) {
      // Nobody wants this content. If the fault hides the end too, it is met again below.
    }
  }
  return reach_end();
}

const ZipTotals& ZipMember::reach_end() {
  if (!at_end_) {
    data_.pass_rest();
    if (!header_.totals) header_.totals = read_zip_descriptor(cursor_, data_.passed());
    at_end_ = true;
  }
  return *header_.totals;
}

}  // namespace xsift::input
