// The compression methods of zip, each as a source of a member's content.
#pragma once

#include <cstdint>
#include <memory>

#include "input/archive/zip/cursor.hpp"
#include "input/archive/zip/packed_data.hpp"
#include "input/archive/zip/records.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

inline constexpr std::uint16_t kZipDeflate = 8;
inline constexpr std::uint16_t kZipDeflate64 = 9;

// Borrows the data and its cursor. Throws InputError if the member is encrypted, or its method is not known.
std::unique_ptr<Source> zip_decoder(const ZipHeader& header, ZipCursor& cursor, ZipPackedData& data,
                                    std::uint64_t max_buffer, unsigned threads);

// Whether a large member is best given to one other thread. That is not so if there is nothing to decode, or
// if its decoder can use all the threads.
bool gains_from_one_thread(std::uint16_t method);

}  // namespace xsift::input
